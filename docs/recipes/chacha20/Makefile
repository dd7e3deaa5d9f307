# ChaCha20 from Verilog to a layered Bristol file, which is then proved and tested. It needs xag and Yosys.

TIMEOUT = 10

.DELETE_ON_ERROR:
.PHONY: test clean

test: chacha20.bristol
	xag check chacha20.json chacha20.bristol chacha20.proof
	xag eval chacha20.bristol --bytes little --vectors rfc8439.txt

chacha20.bristol: chacha20.json
	xag optimize $< -o $@ --layered --proof chacha20.proof --report report.json --timeout $(TIMEOUT)

chacha20.json: chacha20.v
	yosys -q -p 'read_verilog $<; prep -flatten -auto-top; memory; opt -undriven; write_json $@'

clean:
	rm -f chacha20.json chacha20.bristol chacha20.proof report.json
