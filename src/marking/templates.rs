//! Small programs that each ask one pointed question of an interpreter.
//!
//! `A`, `B` and `C` stand for rising numbers, none of which divides another, and `N` for a few rounds.
//! `x? e` stands for `if e then x := 1 else x := 2`. Braces, parentheses and spaces are added when a
//! program is printed, unless leaving them out is its topic, or it begins with `~`.

use crate::dialect::features::Features;
use crate::generate::random::Random;
use crate::lwhile::ast::Program;
use crate::lwhile::parse::parse;

/// The templates are written with the first of these.
const NAMES: [[&str; 4]; 4] =
    [["x", "y", "z", "i"], ["a", "b", "c", "k"], ["n", "m", "s", "j"], ["p", "q", "r", "t"]];

const BASICS: &[&str] = &[
    "x := C; y := x + A",
    "x? A < B; y? A < A; z? B < A",
    "x := A; y := x - C",
    "i := 0; x := 0; while i < N do { x := x + i; i := i + 1 }",
    "x := A * C; y := x * -B",
    "x? A == A; y? A == B; z? B == A",
    "x := A; x := x + B; y := x; x := C",
    "x? true && false; y? true && true; z? false && true; i? false && false",
    "skip; x := A; skip",
    "x? true || false; y? false || false; z? false || true; i? true || true",
    "x := C - (B - A); y := (A + B) * C",
    "x? not true; y? not false; z? not (A == B)",
    "x := A; while false do x := B",
    "x := -A; y := x - -B; z := 0 * x",
    "x := 0; if true then { x := A; y := B } else z := C",
    "total := A; Total := B; iffy := total; x1 := Total; x10 := C",
    "x := 0; i := 0; while not (i == N) do { y := 0; while not (y == i) do { y := y + 1; x := x + A }; i := i + 1 }",
    "x := 1000000 * C; y := x + 123456789",
    "x? -B < -A; y? -A < A; z? 9 < 10",
    "i := 0; while not (i == 3 * C) do i := i + 1",
];

const DANGLING_ELSE: &str = "~x := 0; y := 0; if false then if true then x := A else x := B; if true then if false then y := A else y := B";

/// In the order of `features::NAMES`.
const OF_FEATURES: [&[&str]; 16] = [
    &[
        "x := C / A; y := C / B",
        "x := A / C; y := C / 1",
        "x := 19 / 5; y := 9 / 2; z := 7 / 2",
        "x := C; y := x / x; z := 0 / x",
        "x := A * C; y := x / A; z := x / B",
        "x := 1999999999 / 1000000000; y := 33554435 / 1",
    ],
    &[
        "x := C % A; y := C % B",
        "x := A % C; y := C % 1",
        "x := 19 % 5; y := 9 % 2",
        "x := C; y := x % x; z := 0 % x",
        "x := A * C; y := x % A; z := x % B",
    ],
    &[
        "x := -C / A",
        "x := -C % A",
        "x := C / -B; y := -A / C",
        "x := C % -B; y := -A % C",
        "x := -C / -A; y := -7 / 2",
        "x := -C % -A; y := -7 % 2",
        "x := 0 - C; y := x / B; z := x % B",
    ],
    &[
        "x? A <= B; y? A <= A; z? B <= A",
        "x? A > B; y? A > A; z? B > A",
        "x? A >= B; y? A >= A; z? B >= A",
        "x? A != B; y? A != A; z? B != A",
        "x? C <= C; y? C >= C; z? C > C; i? C != C",
        "x? -B <= -A; y? -B >= -A; z? -B > -A; i? -A != A",
        "x? 0 <= 0; y? 0 >= 0; z? 0 > 0; i? 0 != 0",
    ],
    &[
        "x := A; y := -x",
        "x := -(A + B)",
        "x := -A; y := -x",
        "x := A; y := B - -x; z := C * -x",
        "x := A; y := -(-x); z := -(-B)",
        "x := 0; y := -x",
    ],
    &[
        "x := true; y := false",
        "x := A < B; y? x; z := B < A",
        "x := A; x := x == B",
        "x := true; y := not x; z := x && y; i := x || y",
        "x := true == false; y := (A == B) == false",
        "x := true; i := 0; while x do { i := i + 1; x := not (i == N) }",
        "x := false; y := x; x := A",
    ],
    &[
        "x := 9223372036854775807 + A",
        "x := 2147483647 + A; y := 65536 * 65536",
        "x := 4294967296 * 4294967296; y := x * x; z := y * A",
        "x := -9223372036854775808 - A",
        "x? 9007199254740993 == 9007199254740992; y := 9007199254740992 + 1",
        "x := A; i := 0; while not (i == 90) do { x := x * 3; i := i + 1 }",
        "x := 100000000000000000000007 / A",
        "x := 100000000000000000000007 % C",
    ],
    &[
        "x := y",
        "x := C / 0",
        "x? false && y == A",
        "x := A + true",
        "x? true || y == A",
        "x := C % 0",
        "x? A",
        "x := A; y := x + z",
        "x? false && C / 0 == A; y? true || C / 0 == A",
        "x? A == true",
        "x? not A",
        "if false then y := A else skip; x := 0 * y",
        "x? true && A",
        "x? false < true",
        "x := A; while 0 do skip",
        "x := A; y := x - x; z := 0 / y",
    ],
    &[
        "x := A; if false then x := B",
        "x := A; if true then x := B",
        "if A == B then x := A; y := B",
        "x := A; if A == B then x := B else if B == C then x := C",
        "x := A; if true then { if false then x := B; y := x }",
        DANGLING_ELSE,
    ],
    &[
        "x := if A == A then B else C",
        "x := if A == B then B else C",
        "x := A + (if true then B else C); y := (if false then B else C) * A",
        "x := if false then A else if true then B else C",
        "x := if true then A else y; z := if false then y else B",
        "x := A; x := if x == A then x + B else x",
    ],
    &[
        "x := A; do x := x + B while false",
        "x := 0; do x := x + 1 while not (x == N)",
        "do x := A while false; y := x",
        "x := C; do x := x + 1 while x == A",
        "x := 0; i := 0; do { x := x + A; i := i + 1 } while not (i == N); y := x",
        "x := 0; do { do x := x + 1 while false; x := x + 1 } while x == 2",
    ],
    &[
        "x := 0; for (i in 1..N) x := x + i",
        "x := 0; for (i in C..A) x := x + 1",
        "y := C; x := 0; for (i in 1..y) { y := y - 1; x := x + 1 }",
        "x := 0; for (i in A..A) x := x + i; y := i",
        "x := 0; for (i in 1..C) { i := i + A; x := x + 1 }",
        "x := 0; for (i in -A..N) for (y in 1..i) x := x + y",
        "y := 1; for (i in 1..y) if i == 1 then y := B else skip",
    ],
    &[
        "x := C - B - A; y := A + B * C",
        "x? true || false && false; y? false && false || true",
        "x := C - B + A; y := C - A * B",
        "x? not false && false; y? not true || true",
        "x := A * B + C; y := A * B - C - A",
        "x? A + B < C - 1 && A * B == B * A",
        "x := C * C / B / A; y := C / A * B; z := A + C / B",
        "x := A; y := -x + B; z := C * B % A",
    ],
    &[
        "if A == A then x := A else x := B; y := C",
        "x := 0; y := 0; while not (x == N) do x := x + 1; y := y + A",
        "while false do x := A; y := B",
        "if A == B then x := A else if B == B then x := B else x := C; y := x",
        "if true then if false then x := A else x := B else x := C; y := x",
        DANGLING_ELSE,
    ],
    &[
        "{ x := A; y := B }; z := x + y",
        "x := A; { y := x; x := B }",
        "x := A; { x := x + B; { y := x; x := x * C } }; z := x",
        "if true then { { x := A; y := B }; z := x } else z := C",
    ],
    &[
        "x := A; y := x",
        "x := (A + B) * C",
        "x := A; y := (x + B) * (C - x); z := y",
        "x? (A == A) && (B == C)",
        "x? not (A == B); y := x",
    ],
];

pub(super) fn of(topic: Features) -> &'static [&'static str] {
    Features::TOPICS.each().position(|feature| feature == topic).map_or(BASICS, |index| OF_FEATURES[index])
}

/// A program, and the features of layout that it needs.
pub(super) fn filled(template: &str, random: &mut Random) -> (Program, Features) {
    let a = random.between(2, 9);
    let mut beyond = |low, high, others: &[i64]| {
        std::iter::repeat_with(|| random.between(low, high))
            .find(|n| others.iter().all(|it| n % it != 0))
            .unwrap_or(high)
    };
    let b = beyond(a + 1, a + 7, &[a]);
    let numbers = [("A", a), ("B", b), ("C", beyond(30, 99, &[a, b])), ("N", beyond(2, 7, &[]))];
    let (text, layout) =
        template.strip_prefix('~').map_or((template, Features::NONE), |rest| (rest, Features::BARE_BODIES));
    let statements = text.split("; ").map(|stmt| match stmt.split_once("? ") {
        Some((name, test)) => format!("if {test} then {name} := 1 else {name} := 2"),
        None => stmt.to_owned(),
    });
    let text = statements.collect::<Vec<_>>().join("; ");
    let text = numbers.iter().fold(text, |text, (letter, number)| text.replace(letter, &number.to_string()));
    let mut program = parse(&text).expect("the templates parse");
    let names = random.pick(&NAMES);
    for name in &mut program.names {
        if let Some(at) = NAMES[0].iter().position(|own| *own == &**name) {
            *name = names[at].into();
        }
    }
    (program, layout)
}
