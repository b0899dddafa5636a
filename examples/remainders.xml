<?xml version="1.0" encoding="UTF-8"?>
<!-- The Chinese remainder puzzle: which number leaves 2 when counted in threes, 3 in fives and 2
     in sevens? The automaton counts up to x in each way in turn. With more primes, the least x
     grows exponentially in the size of the automaton, so trying values one by one is hopeless.

     The answer is 23, and every 105th number after it:
       ocap reach remainders.xml -->
<automaton version="1" name="remainders">
  <parameter name="x"/>
  <state id="threes" initial="true"/>
  <state id="fives"/>
  <state id="sevens"/>
  <state id="solved" final="true"/>
  <transition from="threes" to="threes" update="+3"/>
  <transition from="threes" to="fives" guard="c + 2 == x" update="reset"/>
  <transition from="fives" to="fives" update="+5"/>
  <transition from="fives" to="sevens" guard="c + 3 == x" update="reset"/>
  <transition from="sevens" to="sevens" update="+7"/>
  <transition from="sevens" to="solved" guard="c + 2 == x"/>
</automaton>
