//! Word-level designs compute what Icarus Verilog simulates, read directly or through Yosys's JSON.
//!
//! These need `iverilog` and `yosys`: `cargo test -p xag-io --test icarus -- --ignored`.
//! `XAG_MODULES=1000` sets the number of random modules.

mod random_module;
mod scratch;
mod simulation;

use random_module::RandomModule;
use scratch::Scratch;
use simulation::assert_simulates_alike;
use xag_io::Netlist;

const TO_JSON: &str =
    "read_verilog in.v; prep -flatten -auto-top; memory; opt -undriven; write_json out.json";

fn through_yosys(scratch: &Scratch, script: &str) -> Netlist {
    scratch.run("yosys", &["-q", "-p", script]);
    scratch.take("out.json")
}

fn seeds(default_count: u64) -> std::ops::Range<u64> {
    0..std::env::var("XAG_MODULES").map_or(default_count, |count| count.parse().unwrap())
}

#[test]
#[ignore = "needs iverilog"]
fn random_modules_have_the_values_that_icarus_gives() {
    let (scratch, seeds) = (Scratch::new(), seeds(40));
    let (mut refused, mut noted) = (0, 0);
    for seed in seeds.clone() {
        let module = RandomModule::new(seed);
        let netlist = match Netlist::parse(module.source.as_bytes()) {
            Ok(netlist) => netlist,
            Err(error) => {
                assert!(error.message().contains("too many bits"), "{seed}: {error}");
                refused += 1;
                continue;
            }
        };
        // Without the note on a wider port, Icarus must agree on the very same text.
        let source = match netlist.notes() {
            [] => module.source,
            [note] if note.contains("narrower than its port") => {
                noted += 1;
                module.with_port_wires
            }
            notes => panic!("{seed}: {notes:?}"),
        };
        assert_simulates_alike(&scratch, &netlist, &source);
    }
    println!(
        "of {} modules, {refused} are refused as too large, and {noted} get the note on a port",
        seeds.end
    );
    assert!(refused <= seeds.end / 100);
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn so_have_the_cells_that_yosys_makes_of_them() {
    let scratch = Scratch::new();
    for seed in seeds(16) {
        let source = RandomModule::new(seed).with_port_wires;
        scratch.put("in.v", &source);
        // `opt` of Yosys 0.23 takes `a >> -1` for a shift to the left, which these seeds do not have.
        let script = match seed {
            0..8 => TO_JSON,
            _ => "read_verilog in.v; hierarchy -auto-top; write_json out.json",
        };
        assert_simulates_alike(&scratch, &through_yosys(&scratch, script), &source);
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn so_have_the_shapes_that_are_rewritten() {
    let scratch = Scratch::new();
    for seed in seeds(24) {
        let source = RandomModule::to_rewrite(seed).source;
        scratch.put("in.v", &source);
        let direct = Netlist::parse(source.as_bytes()).unwrap();
        assert_simulates_alike(&scratch, &direct, &source);
        let script = "read_verilog in.v; prep -auto-top; write_json out.json";
        assert_simulates_alike(&scratch, &through_yosys(&scratch, script), &source);
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn behavioural_code_is_read_through_yosys_as_words_or_as_gates() {
    let source = "module negate #(parameter N = 2) (input [N-1:0] p, output [N-1:0] q);
          assign q = -p;
        endmodule
        module top(input signed [5:0] a, input [0:2] b, input [5:4] s, output reg [7:0] y,
            output [5:0] z, output [3:0] r, output [1:0] w, output reg [7:0] placed);
          negate #(6) u(a, z);
          reg [3:0] squares [0:7];
          integer i;
          initial for (i = 0; i < 8; i = i + 1) squares[i] = i * i;
          assign r = squares[b], w = a[s +: 2];
          always @* begin
            case (s)
              0: y = a + b + 1;
              1: y = a >>> b;
              2: y = a / 4'sd3;
              default: y = a * a;
            endcase
            placed = y;
            placed[b] = a[0];
          end
        endmodule";
    let scratch = Scratch::new();
    scratch.put("in.v", source);
    let gates = "read_verilog in.v; synth -flatten -auto-top; abc -g all; write_json out.json";
    let [words, gates] = [TO_JSON, gates].map(|script| through_yosys(&scratch, script));
    assert_simulates_alike(&scratch, &words, source);
    assert_eq!(words.xag().truth_tables(), gates.xag().truth_tables());
    for mapping in [
        "abc -lut 4",
        "abc -lut 8",
        "abc -sop",
        "muxcover -mux4 -mux8",
    ] {
        let script =
            format!("read_verilog in.v; synth -flatten -auto-top; {mapping}; write_json out.json");
        let mapped = through_yosys(&scratch, &script);
        assert_eq!(mapped.xag().truth_tables(), words.xag().truth_tables());
    }
    let cells =
        "read_verilog in.v; synth -flatten -auto-top; abc -g all; write_verilog -noexpr out.v";
    scratch.run("yosys", &["-q", "-p", cells]);
    let tables = scratch.take("out.v").xag().truth_tables();
    assert_eq!(tables, words.xag().truth_tables());
}
