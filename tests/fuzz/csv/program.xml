<word labels="p"><block id="a"><row value="1" labels="p"/></block><repeat times="3" step="2"><use block="a" times="2" shift="-1"/></repeat><loop offset="1"><row value="0"/></loop></word>
