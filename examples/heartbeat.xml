<?xml version="1.0" encoding="UTF-8"?>
<!-- A word for `ocap trace`: a beat every 5 seconds, and a backup after each day of beats.
     After a million years one minute passes in silence; then the days go on for ever. -->
<word version="1">
  <block id="day">
    <repeat times="17280" step="5">
      <row value="0" labels="beat"/>
    </repeat>
    <row value="86398" labels="backup"/>
  </block>
  <use block="day" times="365000000" step="86400"/>
  <loop offset="86400">
    <use block="day" shift="31536000000060"/>
  </loop>
</word>
