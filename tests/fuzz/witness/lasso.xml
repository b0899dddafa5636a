<witness version="1" claim="buchi">
<parameter name="x" value="2"/><target state="b"/><register name="r" value="1" position="0"/>
<block id="1"><step number="1" times="3"/><step number="2"/></block>
<block id="2"><call block="1" times="1000"/><step number="4"/></block>
<stem start="a"><call block="2" times="99999999999999999999"/><call block="1"/></stem>
<loop gain="14"><call block="1" times="2"/><step transition="out"/><step from="b" to="a"/></loop>
</witness>
