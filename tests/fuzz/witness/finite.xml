<witness claim="reach"><parameter name="x" value="5000"/>
<block id="1"><step number="1" times="2"/><step number="3" times="8"/></block>
<stem start="a"><call block="1" times="70000"/><step number="2"/></stem></witness>
