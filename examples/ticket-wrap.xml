<?xml version="1.0" encoding="UTF-8"?>
<!-- The desk of ticket.xml, with a display that has only `size` numbers. Looking ahead from the
     last one wraps around to 0, and stepping back stays there, so a request can be served with
     the wrong ticket. The ticket property holds exactly when size > batch. -->
<automaton version="1" name="ticket-wrap">
  <parameter name="batch"/>
  <parameter name="size"/>
  <assume>batch >= 1 and size >= 2</assume>
  <state id="idle" initial="true" final="true"/>
  <state id="asked" labels="req"/>
  <state id="ahead"/>
  <state id="done" labels="serve"/>
  <transition from="idle" to="asked"/>
  <transition from="asked" to="done"/>
  <transition from="asked" to="ahead" guard="size > c + 1" update="+1"/>
  <transition from="asked" to="ahead" guard="c + 1 >= size" update="reset"/>
  <transition from="ahead" to="done" update="-1"/>
  <transition from="ahead" to="done" guard="c == 0"/>
  <transition from="done" to="idle" guard="batch > c + 1" update="+1"/>
  <transition from="done" to="idle" guard="c + 1 >= batch" update="reset"/>
</automaton>
