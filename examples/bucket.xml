<?xml version="1.0" encoding="UTF-8"?>
<!-- A token bucket. Tokens arrive 3 at a time, and only if all 3 fit; sending a packet costs 5. A
     small bucket gets stuck: too full to refill, and too empty to send.

     Can it send for ever? Yes, exactly when size >= 7:
       ocap buchi bucket.xml -->
<automaton version="1" name="bucket" counter="tokens">
  <parameter name="size"/>
  <state id="waiting" initial="true"/>
  <state id="sending" final="true"/>
  <transition id="refill" from="waiting" to="waiting" guard="size >= tokens + 3" update="+3"/>
  <transition id="send" from="waiting" to="sending" update="-5"/>
  <transition from="sending" to="waiting"/>
</automaton>
