<?xml version="1.0" encoding="utf-8"?>
<!-- A level crossing with two tracks, for UPPAAL. A train takes at least 20 time units from the
     sensor to the road. The gate reacts within `reaction`, and needs up to 6 to close.
     It is always closed in time exactly when reaction <= 13. -->
<nta>
  <declaration>
const int reaction = 10;
typedef int[0,1] track;
int[0,2] near;
broadcast chan approach;
urgent chan clear;
  </declaration>
  <template>
    <name>Train</name>
    <parameter>const track id</parameter>
    <declaration>clock x;</declaration>
    <location id="far"><name>far</name></location>
    <location id="coming"><name>coming</name><label kind="invariant">x &lt;= 30</label></location>
    <location id="road"><name>road</name><label kind="invariant">x &lt;= 40</label></location>
    <init ref="far"/>
    <transition>
      <source ref="far"/><target ref="coming"/>
      <label kind="synchronisation">approach!</label>
      <label kind="assignment">x = 0, near++</label>
    </transition>
    <transition>
      <source ref="coming"/><target ref="road"/>
      <label kind="guard">x &gt;= 20</label>
    </transition>
    <transition>
      <source ref="road"/><target ref="far"/>
      <label kind="assignment">near--</label>
    </transition>
  </template>
  <template>
    <name>Gate</name>
    <declaration>clock y;</declaration>
    <location id="open"><name>open</name></location>
    <location id="warned">
      <name>warned</name><label kind="invariant">y &lt;= reaction</label>
    </location>
    <location id="closing"><name>closing</name><label kind="invariant">y &lt;= 6</label></location>
    <location id="closed"><name>closed</name></location>
    <init ref="open"/>
    <transition>
      <source ref="open"/><target ref="warned"/>
      <label kind="synchronisation">approach?</label>
      <label kind="assignment">y = 0</label>
    </transition>
    <transition>
      <source ref="warned"/><target ref="closing"/>
      <label kind="assignment">y = 0</label>
    </transition>
    <transition><source ref="closing"/><target ref="closed"/></transition>
    <transition>
      <source ref="closed"/><target ref="open"/>
      <label kind="synchronisation">clear?</label>
    </transition>
  </template>
  <template>
    <name>Signal</name>
    <location id="idle"/>
    <init ref="idle"/>
    <transition>
      <source ref="idle"/><target ref="idle"/>
      <label kind="guard">near == 0</label>
      <label kind="synchronisation">clear!</label>
    </transition>
  </template>
  <system>system Train, Gate, Signal;</system>
  <queries>
    <query><formula>A[] forall (t : track) Train(t).road imply Gate.closed</formula></query>
    <query><formula>E&lt;&gt; Train(0).road &amp;&amp; Train(1).road</formula></query>
  </queries>
</nta>
