<?xml version="1.0" encoding="UTF-8"?>
<!-- A sender that gives up after `limit` retries, over a link that loses at most `outage` messages
     in a row. The counter is the number of losses since the last delivery.

     Can the sender give up? Yes, exactly when outage > limit:
       ocap reach retry.xml -->
<automaton version="1" name="retry" counter="losses">
  <parameter name="limit"/>
  <parameter name="outage"/>
  <assume>limit >= 3</assume>
  <state id="ready" initial="true"/>
  <state id="sent"/>
  <state id="timeout"/>
  <state id="failed" final="true"/>
  <transition id="send" from="ready" to="sent"/>
  <transition id="deliver" from="sent" to="ready" update="reset"/>
  <transition id="lose" from="sent" to="timeout" guard="outage > losses" update="+1"/>
  <transition id="retry" from="timeout" to="sent" guard="limit >= losses"/>
  <transition id="give_up" from="timeout" to="failed" guard="losses > limit"/>
</automaton>
