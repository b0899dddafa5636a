<?xml version="1.0" encoding="UTF-8"?>
<!-- A service desk. The counter is the ticket on its display. While it handles a request, the desk
     may look ahead at the next ticket and step back. After `batch` tickets it starts again at 0.

     On all runs, whatever the batch, every request is served with the same ticket:
       G freeze r. (req -> F (serve & c == r)) -->
<automaton version="1" name="ticket">
  <parameter name="batch"/>
  <assume>batch >= 1</assume>
  <state id="idle" initial="true" final="true"/>
  <state id="asked" labels="req"/>
  <state id="ahead"/>
  <state id="done" labels="serve"/>
  <transition from="idle" to="asked"/>
  <transition from="asked" to="done"/>
  <transition from="asked" to="ahead" update="+1"/>
  <transition from="ahead" to="done" update="-1"/>
  <transition from="done" to="idle" guard="batch > c + 1" update="+1"/>
  <transition from="done" to="idle" guard="c + 1 >= batch" update="reset"/>
</automaton>
