//! Random Verilog modules, in which every operator meets every mix of widths and signs.

mod shapes;

use fastrand::Rng;

const OPERATORS: &str = "+ - * + - * < <= > >= << >> <<< >>> == != === !== & | ^ ~^ ^~ && ||";
const INPUTS: usize = 8;
const OUTPUTS: usize = 24;

pub(crate) struct RandomModule {
    pub(crate) source: String,
    /// The same with a wire before each input of an instance, which all tools read alike.
    pub(crate) with_port_wires: String,
}

#[derive(Clone)]
struct Net {
    name: String,
    lowest: i32,
    width: i32,
    is_rising: bool,
}

struct Generator {
    rng: Rng,
    widest: i32,
    /// The nets that an expression may read.
    nets: Vec<Net>,
    body: String,
    /// Declarations that follow the uses of their nets.
    late: String,
    submodules: String,
    /// The instances, for each of the two sources.
    instances: [String; 2],
    names: usize,
}

impl RandomModule {
    pub(crate) fn new(seed: u64) -> Self {
        Self::of(seed, |this, index| match index % 8 {
            1 | 4 => this.sum(4),
            2 => this.instance(),
            _ => this.expression(4, false),
        })
    }

    /// One whose outputs have the shapes that are rewritten as words, or just miss them.
    pub(crate) fn to_rewrite(seed: u64) -> Self {
        Self::of(seed, |this, _| this.shape())
    }

    /// `value` gives the expression for the output of each index.
    fn of(seed: u64, value: fn(&mut Generator, usize) -> String) -> Self {
        let mut this = Generator {
            rng: Rng::with_seed(seed),
            widest: [4, 7, 20, 40][seed as usize % 4],
            nets: Vec::new(),
            body: String::new(),
            late: String::new(),
            submodules: String::new(),
            instances: Default::default(),
            names: 0,
        };
        let mut ports: Vec<String> = (0..INPUTS).map(|_| this.input()).collect();
        for index in 0..OUTPUTS {
            let value = value(&mut this, index);
            let (net, declaration) = this.net(2 * this.widest + 6);
            this.body += &format!("assign {} = {value};\n", net.name);
            ports.push(format!("output {declaration}"));
            // Most outputs feed nothing, so that the values stay varied.
            this.nets.extend((index % 9 == 0).then_some(net));
        }
        let (ports, submodules, body, late) =
            (ports.join(", "), this.submodules, this.body, this.late);
        let [source, with_port_wires] = this.instances.map(|instances| {
            format!("{submodules}module top({ports});\n{body}{instances}{late}endmodule\n")
        });
        Self {
            source,
            with_port_wires,
        }
    }
}

impl Generator {
    fn pick(&mut self, words: &'static str) -> &'static str {
        let words: Vec<_> = words.split(' ').collect();
        self.rng.choice(words).unwrap()
    }

    /// A new net, and its declaration without the first word.
    fn net(&mut self, widest: i32) -> (Net, String) {
        self.names += 1;
        let net = Net {
            name: format!("n{}", self.names),
            lowest: self.rng.choice([0, 0, 0, 0, 3, -2]).unwrap(),
            width: self.rng.i32(1..=widest),
            is_rising: self.rng.u8(..5) == 0,
        };
        let range = self.run(&net, net.lowest, net.lowest + net.width - 1);
        let declaration = format!("{} [{range}] {}", self.pick("signed "), net.name);
        (net, declaration)
    }

    fn input(&mut self) -> String {
        let (net, declaration) = self.net(self.widest);
        self.nets.push(net);
        format!("input {declaration}")
    }

    /// A wire or a scalar, declared before or after its uses.
    fn wire(&mut self, widest: i32) -> String {
        let (net, mut declaration) = self.net(widest);
        if self.rng.u8(..8) == 0 {
            declaration = format!("{} {}", self.pick("signed "), net.name);
        }
        let place = match self.rng.u8(..3) {
            0 => &mut self.late,
            _ => &mut self.body,
        };
        *place += &format!("wire {declaration};\n");
        net.name
    }

    /// A constant expression of this value.
    fn constant(&mut self, value: i32) -> String {
        let other = self.rng.i32(1..5);
        match self.rng.u8(..10) {
            0 => format!("{} + {other} * 2", value - 2 * other),
            1 => format!("{} - 2 ** {other}", value + (1 << other)),
            2 => format!("({other} > 2 ? {value} : {} / {other})", value * other),
            3 if value >= 0 => format!("8'{}{value}", self.pick("d sd")),
            _ => value.to_string(),
        }
    }

    fn run(&mut self, net: &Net, low: i32, high: i32) -> String {
        let [low, high] = [low, high].map(|index| self.constant(index));
        match net.is_rising {
            true => format!("{low}:{high}"),
            false => format!("{high}:{low}"),
        }
    }

    fn select(&mut self, net: &Net) -> String {
        let end = net.lowest + net.width;
        let low = self.rng.i32(net.lowest..end);
        let high = self.rng.i32(low..end);
        let width = self.constant(high - low + 1);
        let inside = match self.rng.u8(..5) {
            0 => self.constant(low),
            1 => format!("{} +: {width}", self.constant(low)),
            2 => format!("{} -: {width}", self.constant(high)),
            _ => self.run(net, low, high),
        };
        format!("{}[{inside}]", net.name)
    }

    fn literal(&mut self, is_sized: bool) -> String {
        let width = self.rng.i32(1..=self.widest + 4);
        let value = self.rng.u64(..1 << width);
        let (sign, blank) = (self.pick("s "), self.pick("   \t"));
        let (size, value) = match is_sized || self.rng.bool() {
            true => (width.to_string(), value),
            false if self.rng.bool() => return (value % 4096).to_string(),
            false => (String::new(), value % 4096),
        };
        // Icarus takes the top digit of `'shf` for its sign, where the standard pads with zeros.
        let zero = if size.is_empty() { "0" } else { "" };
        match self.rng.u8(..4) {
            0 => format!("{size}'{sign}b{blank}{zero}{value:b}"),
            1 => format!("{size}'{sign}o{blank}{zero}{value:o}"),
            2 => format!("{size}'{sign}H{blank}{zero}{value:X}_"),
            _ => format!("{size}'{sign}d{blank}{value}"),
        }
    }

    /// Braces allow no number without a size.
    fn operand(&mut self, is_sized: bool) -> String {
        let net = self.rng.choice(&self.nets).unwrap().clone();
        match self.rng.u8(..8) {
            0 | 1 => self.select(&net),
            2 => self.literal(is_sized),
            _ => net.name,
        }
    }

    fn expression(&mut self, depth: usize, is_sized: bool) -> String {
        if depth == 0 {
            return self.operand(is_sized);
        }
        let choice = self.rng.u8(..19);
        let [a, b] = [(); 2].map(|()| {
            let depth = self.rng.usize(..depth);
            self.expression(depth, is_sized || choice < 3)
        });
        match choice {
            0 => format!("{{{a}, {b}}}"),
            1 => format!("{{{}{{{a}}}}}", self.pick("1 2 2 2'd3 1+1")),
            2 => format!("{{{{{}{{{a}}}}}, {b}}}", self.pick("0 0 2-2 2")),
            3 => format!("{}({a})", self.pick("$signed $unsigned")),
            4 | 5 => format!("({}({a}))", self.pick("- - - ~ ~ + ! & ~& | ~| ^ ~^")),
            6 => format!("({} ? {a} : {b})", self.operand(is_sized)),
            // A division by 0 has no value, and Icarus 11 gets one by 1 wrong beyond 64 bits.
            7 => format!("(({a}) {} (({b}) | 3'sd2))", self.pick("/ %")),
            8 => self.power(&a),
            9 => {
                let name = self.wire(self.widest);
                self.body += &format!("assign {name} = {a};\n");
                name
            }
            10..15 => format!("({a} {} {b})", self.pick(OPERATORS)),
            _ => format!("{a} {} {b}", self.pick(OPERATORS)),
        }
    }

    fn power(&mut self, base: &str) -> String {
        if self.rng.u8(..3) > 0 {
            return format!(
                "(({base}) ** {})",
                self.pick("2'd0 2'd1 2'd2 3'sd2 2'd3 3'd5")
            );
        }
        let (exponent, value) = (self.wire(3), self.operand(false));
        self.body += &format!("assign {exponent} = {value};\n");
        // Icarus 11 has `1 ** -1` for 0 beyond 32 bits, so no exponent is negative.
        format!("(({base}) ** $unsigned({exponent}))")
    }

    /// Sums through wires that are read once, which may or may not overflow.
    fn sum(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.operand(false);
        }
        let [a, b] = [(); 2].map(|()| {
            let depth = self.rng.usize(..depth);
            self.sum(depth)
        });
        let (name, operator) = (self.wire(self.widest + 8), self.pick("+ + + - *"));
        let shift = self.pick("0 0 0 1 3");
        self.body += &format!("assign {name} = ({a} << {shift}) {operator} {b};\n");
        name
    }

    /// A new module and an instance of it, whose ports need not be as wide as their wires.
    fn instance(&mut self) -> String {
        let outside = [&mut self.body, &mut self.late].map(std::mem::take);
        let nets = std::mem::take(&mut self.nets);
        let inputs = [self.input(), self.input()];
        let (value, (output, declaration)) = (self.expression(2, false), self.net(self.widest));
        let kind = format!("part_{}", output.name);
        self.submodules += &format!(
            "module {kind}({}, output {declaration});\n{}assign {} = {value};\n{}endmodule\n",
            inputs.join(", "),
            self.body,
            output.name,
            self.late
        );
        [self.body, self.late] = outside;
        let ports = std::mem::replace(&mut self.nets, nets);

        let (result, is_by_name) = (self.wire(self.widest + 3), self.rng.bool());
        let connection = |port: &str, wire: &str| match is_by_name {
            true => format!(".{port}({wire})"),
            false => wire.to_owned(),
        };
        let mut lists = [Vec::new(), Vec::new()];
        for Net { name, width, .. } in ports {
            let depth = self.rng.usize(..3);
            let value = self.expression(depth, false);
            self.instances[1] += &format!("wire [{width}:1] {name} = {value};\n");
            lists[0].push(connection(&name, &value));
            lists[1].push(connection(&name, &name));
        }
        for (instances, mut list) in self.instances.iter_mut().zip(lists) {
            list.push(connection(&output.name, &result));
            *instances += &format!("{kind} u_{kind}({});\n", list.join(", "));
        }
        result
    }
}
