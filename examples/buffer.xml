<?xml version="1.0" encoding="UTF-8"?>
<!-- A buffer of unknown capacity. The counter is the number of bytes in it. A producer writes
     4 bytes at a time and a consumer reads 6. The producer's check is off by one: it makes sure of
     only 3 free bytes.

     Can the buffer overflow? Yes, exactly when the capacity is odd:
       ocap reach buffer.xml -->
<automaton version="1" name="buffer">
  <parameter name="cap"/>
  <assume>cap >= 8</assume>
  <state id="idle" initial="true"/>
  <state id="overflow" final="true"/>
  <transition id="write" from="idle" to="idle" guard="cap >= c + 3" update="+4"/>
  <transition id="read" from="idle" to="idle" update="-6"/>
  <transition from="idle" to="overflow" guard="c > cap"/>
</automaton>
