<?xml version="1.0" encoding="UTF-8"?>
<!-- A backlog that takes in five jobs and clears two in each round. It is flushed at `mark`, but
     the test is == where >= was meant, so most marks are stepped over.

     The counter is bounded:              F freeze r. G c <= r
     Some value recurs infinitely often:  F freeze r. G F c == r -->
<automaton version="1" name="backlog">
  <parameter name="mark"/>
  <state id="intake" initial="true"/>
  <state id="work"/>
  <state id="flush" final="true"/>
  <transition from="intake" to="work" update="+5"/>
  <transition from="work" to="intake" guard="c != mark" update="-2"/>
  <transition from="work" to="flush" guard="c == mark"/>
  <transition from="flush" to="intake" update="reset"/>
</automaton>
