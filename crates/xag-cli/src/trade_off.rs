//! `optimize --trade-off`: a circuit for each AND depth, with a table and a plot of them.

use std::fmt::Write;
use std::path::Path;

use xag_core::Xag;
use xag_io::{Format, Netlist};
use xag_opt::Optimized;

use crate::destination::Destination;
use crate::front::exit::{Exit, Failure, Result};
use crate::terminal;

/// The plot's area, in pixels.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 590.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 300.0;

pub(crate) struct Folder<'a>(&'a Path);

impl<'a> Folder<'a> {
    /// It must be new or empty, so that no file is replaced, and none is left over from another run.
    pub(crate) fn create(path: &'a Path) -> Result<Self> {
        let entries = std::fs::create_dir_all(path).and_then(|()| path.read_dir());
        let mut entries = entries.map_err(|error| Failure::writing(path.display(), &error))?;
        // A file that -o is about to write has a hidden name until it is whole.
        let is_hidden =
            |entry: std::fs::DirEntry| entry.file_name().as_encoded_bytes().starts_with(b".");
        match entries.all(|entry| entry.is_ok_and(is_hidden)) {
            true => Ok(Self(path)),
            false => Err(Failure::bad_input(
                path.display(),
                "--trade-off needs a new or empty folder",
            )),
        }
    }

    /// `netlist` gives the ports. An oracle that misses its limit on qubits is left out, and makes
    /// the outcome undecided.
    pub(crate) fn write(
        &self,
        result: &Optimized,
        mut netlist: Netlist,
        format: Format,
    ) -> Result<Exit> {
        let mut exit = Exit::Done;
        let open = |name: &str| Destination::open(Some(&self.0.join(name)));
        let mut table = String::from("and_depth\tands\txors\tands_x_depth2\tfile\n");
        let mut shown = format!("{:>9} {:>8} {:>14}", "AND depth", "ANDs", "ANDs × depth²");
        for circuit in &result.trade_off {
            let (depth, ands, xors) = (circuit.and_depth(), circuit.ands(), circuit.xors());
            let mut name = format!("depth-{depth}.{}", format.ending());
            netlist = (netlist.with_xag(circuit.clone()))
                .map_err(|error| Failure::new(Exit::Failed, error))?;
            match open(&name)?.write_whole(|out| netlist.write(format, out)) {
                Err(missed) if missed.exit == Exit::Undecided => {
                    let cause = missed.message.unwrap_or_default();
                    terminal::note(format_args!("{name}: {cause}"));
                    (exit, name) = (Exit::Undecided, "-".into());
                }
                written => written?,
            }
            let product = ands as u128 * (depth as u128).pow(2);
            let remark = if depth == result.least_and_depth {
                "  the least depth possible"
            } else {
                ""
            };
            _ = writeln!(table, "{depth}\t{ands}\t{xors}\t{product}\t{name}");
            _ = write!(shown, "\n{depth:>9} {ands:>8} {product:>14}{remark}");
        }
        open("trade-off.tsv")?.write_whole(|out| out.write_all(table.as_bytes()))?;
        open("trade-off.svg")?
            .write_whole(|out| out.write_all(plot(&result.trade_off).as_bytes()))?;
        terminal::say(format_args!("{shown}"));
        Ok(exit)
    }
}

/// ANDs against depth, as a staircase. The depth is on a logarithmic axis.
fn plot(circuits: &[Xag]) -> String {
    let points: Vec<(usize, usize)> = circuits
        .iter()
        .map(|it| (it.and_depth(), it.ands()))
        .collect();
    let (Some(&(shallowest, most)), Some(&(deepest, _))) = (points.first(), points.last()) else {
        return String::new();
    };
    let powers = shallowest.max(1).ilog2()..=(deepest + 1).max(2).next_power_of_two().ilog2();
    let [first, last] = [powers.start(), powers.end()].map(|&power| f64::from(power));
    let x = |depth: usize| {
        LEFT + (RIGHT - LEFT) * ((depth.max(1) as f64).log2() - first) / (last - first)
    };
    let steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    let step = steps.take(50).find(|step| 6 * step > most).unwrap_or(most);
    let ticks = most / step + 1;
    let y = |ands: usize| BOTTOM - (BOTTOM - TOP) * ands as f64 / (ticks * step) as f64;

    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='620' height='350' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='{}' y='340' text-anchor='middle'>AND depth</text>\n\
         <text transform='translate(16 {}) rotate(-90)' text-anchor='middle'>ANDs</text>\n",
        (LEFT + RIGHT) / 2.0,
        (TOP + BOTTOM) / 2.0,
    );
    for depth in powers.map(|power| 1 << power) {
        let (x, label) = (x(depth), BOTTOM + 18.0);
        _ = writeln!(
            svg,
            "<path d='M{x:.1} {TOP}V{BOTTOM}' stroke='#ddd'/><text x='{x:.1}' y='{label}' text-anchor='middle'>{depth}</text>"
        );
    }
    for ands in (0..=ticks).map(|tick| tick * step) {
        let (y, label) = (y(ands), LEFT - 6.0);
        _ = writeln!(
            svg,
            "<path d='M{LEFT} {y:.1}H{RIGHT}' stroke='#ddd'/><text x='{label}' y='{:.1}' text-anchor='end'>{ands}</text>",
            y + 4.0
        );
    }
    let stairs: String = points
        .iter()
        .map(|&(depth, ands)| format!("H{:.1}V{:.1}", x(depth), y(ands)))
        .collect();
    _ = writeln!(
        svg,
        "<path d='M{:.1} {:.1}{stairs}' fill='none' stroke='#3b6ea5' stroke-width='2'/>",
        x(shallowest),
        y(most)
    );
    for (depth, ands) in points {
        _ = writeln!(
            svg,
            "<circle cx='{:.1}' cy='{:.1}' r='3.5' fill='#3b6ea5'><title>{ands} ANDs at depth {depth}</title></circle>",
            x(depth),
            y(ands)
        );
    }
    svg + "</svg>\n"
}
