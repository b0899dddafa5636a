<?xml version="1.0" encoding="UTF-8"?>
<!-- A deterministic machine, on which `ocap ltl` takes any formula once `top` is set.
     It hands out tickets upwards in steps of 3, and serves them downwards in steps of 1. -->
<automaton version="1" name="sawtooth">
  <parameter name="top"/>
  <state id="up" initial="true" labels="req"/>
  <state id="down" labels="serve"/>
  <transition from="up" to="up" guard="top > c" update="+3"/>
  <transition from="up" to="down" guard="c >= top"/>
  <transition from="down" to="down" update="-1"/>
  <transition from="down" to="up" guard="c == 0"/>
</automaton>
