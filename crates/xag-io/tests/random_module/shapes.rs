//! Selections around arithmetic, as people write them, on operands of any widths and signs.

use super::Generator;

impl Generator {
    pub(super) fn shape(&mut self) -> String {
        let width = self.rng.i32(1..=self.widest + 6);
        let declaration = format!("wire {} [{}:0]", self.pick("signed "), width - 1);
        match self.rng.u8(..9) {
            0 | 1 => self.accumulation(&declaration),
            2 => self.contest(&declaration),
            3 => self.saturation(&declaration, width),
            4 => self.update(&declaration),
            5 => self.rows(&declaration),
            _ => self.arms(),
        }
    }

    /// A new wire with this value.
    fn named(&mut self, declaration: &str, value: &str) -> String {
        self.names += 1;
        self.body += &format!("{declaration} n{} = {value};\n", self.names);
        format!("n{}", self.names)
    }

    fn operands<const N: usize>(&mut self) -> [String; N] {
        [(); N].map(|()| self.operand(false))
    }

    fn condition(&mut self) -> String {
        let [a, b] = self.operands();
        match self.rng.bool() {
            true => format!("(^{a})"),
            false => format!("({a} {} {b})", self.pick("< >= != &")),
        }
    }

    fn term(&mut self) -> String {
        let [a, b] = self.operands();
        match self.rng.u8(..6) {
            0 => format!("{a} * {b}"),
            1 => format!("({a} {} {b})", self.pick("+ -")),
            2 => self.pick("1 1'b1 -1").to_owned(),
            _ => a,
        }
    }

    fn accumulation(&mut self, declaration: &str) -> String {
        let [mut sum] = self.operands();
        for _ in 0..self.rng.usize(1..5) {
            let (condition, inner) = (self.condition(), self.condition());
            let [first, second] =
                [(); 2].map(|()| format!("{sum} {} {}", self.pick("+ + -"), self.term()));
            let value = match self.rng.u8(..4) {
                0 => format!("{condition} ? {first} : {second}"),
                1 => format!("{condition} ? {first} : {inner} ? {second} : {sum}"),
                2 => format!("{condition} ? {sum} : {inner} ? {first} : {sum}"),
                _ => format!("{condition} ? {first} : {sum}"),
            };
            sum = self.named(declaration, &value);
        }
        sum
    }

    fn arms(&mut self) -> String {
        let ([a, b, x, y], c, d) = (self.operands(), self.condition(), self.condition());
        let shift = self.pick("<< >> >>>");
        let division = self.pick("/ %");
        match self.rng.u8(..9) {
            0 => format!("{c} ? {a} * {b} : {x} * {y}"),
            1 => format!("{c} ? {a} {shift} {b} : {x} {shift} {y}"),
            2 => format!("{c} ? {a} {division} ({b} | 3'sd2) : {x} {division} ({y} | 3'sd2)"),
            3 => format!(
                "{a} {} {b} ? {x} + ({a} - {b}) : {x} + ({b} - {a})",
                self.pick("< > >=")
            ),
            4 => format!("{c} ? {a} + {b} : {d} ? {x} : {a} - {b}"),
            5 => format!("{c} ? ({d} ? {a} : {b}) : {x} < {y} ? {b} : {a}"),
            6 => format!("({a} < {b} ? {a} : {b}) ^ ({a} > {b} ? {a} : {b}) << 1"),
            7 => format!("{a} * {b} * {x} * {y}"),
            _ => format!("{c} ? -{a} : {a}"),
        }
    }

    fn contest(&mut self, declaration: &str) -> String {
        let (first, relations) = (self.operand(false), self.pick("<|<= >|>="));
        let (mut best, mut index) = (self.named(declaration, &first), "3'd0".to_owned());
        for number in 1..self.rng.usize(3..8) {
            let [word] = self.operands();
            let word = self.named(declaration, &word);
            let relation = self
                .rng
                .choice(Vec::from_iter(relations.split('|')))
                .unwrap();
            let wins = format!("{word} {relation} {best}");
            index = self.named("wire [2:0]", &format!("{wins} ? {number} : {index}"));
            best = self.named(declaration, &format!("{wins} ? {word} : {best}"));
        }
        format!("{{{best}, {index}}}")
    }

    fn saturation(&mut self, declaration: &str, width: i32) -> String {
        let (limit, mut sum) = (self.rng.u32(..1 << width.min(20)), "0".to_owned());
        for _ in 0..4 {
            let ([word], relation) = (self.operands(), self.pick("> >="));
            let value = format!("{sum} + {word} {relation} {limit} ? {limit} : {sum} + {word}");
            sum = self.named(declaration, &value);
        }
        sum
    }

    /// Two counters, of which an index picks one to add to.
    fn update(&mut self, declaration: &str) -> String {
        let [mut low, mut high] = self.operands();
        for _ in 0..3 {
            let (index, operator, step) = (self.condition(), self.pick("+ -"), self.term());
            let new = format!("({index} ? {high} : {low}) {operator} {step}");
            let new = self.named(declaration, &new);
            low = self.named(declaration, &format!("{index} ? {low} : {new}"));
            high = self.named(declaration, &format!("{index} ? {new} : {high}"));
        }
        format!("{low} ^ {high} << 1")
    }

    fn rows(&mut self, declaration: &str) -> String {
        let ([factor], mut sum) = (self.operands(), "0".to_owned());
        for shift in 0..self.rng.usize(2..10) {
            let condition = self.condition();
            let value = format!("{condition} ? {sum} + ({factor} << {shift}) : {sum}");
            sum = self.named(declaration, &value);
        }
        sum
    }
}
