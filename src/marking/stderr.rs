//! Finds the cause of a failure in what an interpreter wrote to its standard error.

use crate::source::render::shortened;

const MOST_SHOWN: usize = 240;

/// How lines begin that run-time systems and build tools put around the cause.
const NOISE: [&str; 19] = [
    "Node.js v",
    "(Use `node",
    "Require stack:",
    "- /",
    "CallStack (",
    "HasCallStack backtrace",
    "While handling ",
    "Raised at ",
    "Raised by ",
    "Re-raised at ",
    "Called from ",
    "note: ",
    "stack backtrace:",
    "error: aborting due",
    "error: could not compile",
    "For more information",
    "make: ",
    "make[",
    "}",
];
const SIGNS: [&str; 6] = ["Error", "error", "Exception", "exception", "panicked at", "overflowed its stack"];

fn is_indented(line: &str) -> bool {
    line.starts_with(char::is_whitespace)
}

/// Python and Java put it after a stack trace or before one, Node after a line of source, Haskell and
/// OCaml before a call stack, and Rust on the line after a heading.
pub(crate) fn cause(errors: &str) -> String {
    let lines: Vec<&str> = errors.lines().filter(|line| !line.trim().is_empty()).collect();
    let is_underlined =
        |at: usize| lines.get(at + 1).is_some_and(|next| next.trim().chars().all(|c| c == '^'));
    let is_telling = |at: &usize| {
        let line = lines[*at];
        let is_a_count = line
            .split_once(' ')
            .is_some_and(|(n, rest)| n.parse::<u32>().is_ok() && rest.starts_with("error"));
        !is_indented(line)
            && !line.starts_with('^')
            && !is_a_count
            && !NOISE.iter().any(|noise| line.starts_with(noise))
    };
    let has_a_sign = |at: &usize| SIGNS.iter().any(|sign| lines[*at].contains(sign));
    let telling = || (0..lines.len()).filter(is_telling).filter(|at| !is_underlined(*at));
    let traceback = lines.iter().rposition(|line| line.starts_with("Traceback (most recent"));
    let found = match traceback {
        Some(start) => telling().find(|at| *at > start),
        None => telling().rfind(has_a_sign),
    };
    let Some(at) = found.or_else(|| telling().next_back()).or(lines.len().checked_sub(1)) else {
        return String::new();
    };
    let is_heading = lines[at].trim_end().ends_with(':') || lines[at].contains(": [GHC-");
    let parts = lines[at..].iter().take(1 + usize::from(is_heading)).map(|line| line.trim());
    shortened(&parts.collect::<Vec<_>>().join(" "), MOST_SHOWN).into_owned()
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_the_cause_for_each_language() {
        for (errors, cause) in [
            ("", ""),
            ("reading\n  oops\n", "reading"),
            (
                "Traceback (most recent call last):\n  File \"m.py\", line 2\n    s[x]\n    ~^^^\nKeyError: 'x'\n\nDuring handling of the above exception, another exception occurred:\n\nTraceback (most recent call last):\n  File \"m.py\", line 4\nStuck: x\nmore of it\n",
                "Stuck: x",
            ),
            (
                "  File \"m.py\", line 1\n    def\n       ^\nSyntaxError: invalid syntax\n",
                "SyntaxError: invalid syntax",
            ),
            (
                "/m.js:1\nthrow new Error(`no ${x}`);\n^\n\nError: no y\n    at Object.<anonymous> (/m.js:1:7) {\n  code: 1\n}\n\nNode.js v20.1.0\n",
                "Error: no y",
            ),
            (
                "\n/m.js:1\nif (e) throw 'stuck'; // Error\n       ^\nstuck\n(Use `node --trace-uncaught ...` to show where the exception was thrown)\n\nNode.js v20.1.0\n",
                "stuck",
            ),
            (
                "Exception in thread \"main\" java.lang.RuntimeException: run\n\tat M.main(M.java:3)\nCaused by: java.lang.ArithmeticException: / by zero\n\tat M.eval(M.java:9)\n\t... 1 more\n",
                "Caused by: java.lang.ArithmeticException: / by zero",
            ),
            ("M.java:3: error: ';' expected\nint x\n     ^\n1 error\n", "M.java:3: error: ';' expected"),
            (
                "m: no parse\nCallStack (from HasCallStack):\n  error, called at m.hs:4:8 in main:Main\n",
                "m: no parse",
            ),
            (
                "m: Uncaught exception ghc-internal:GHC.Internal.Exception.ErrorCall:\n\nno parse\n\nHasCallStack backtrace:\n  error, called at m.hs:1:8\n",
                "m: Uncaught exception ghc-internal:GHC.Internal.Exception.ErrorCall: no parse",
            ),
            (
                "m.hs:1:8: error: [GHC-88464]\n    Variable not in scope: f\n  |\n",
                "m.hs:1:8: error: [GHC-88464] Variable not in scope: f",
            ),
            (
                "Fatal error: exception Not_found\nRaised at Stdlib__List.assoc in file \"list.ml\", line 191\nCalled from M.eval in file \"m.ml\", line 7\n",
                "Fatal error: exception Not_found",
            ),
            (
                "\nthread 'main' panicked at src/main.rs:2:5:\nattempt to add with overflow\nnote: run with `RUST_BACKTRACE=1` environment variable to display a backtrace\n",
                "thread 'main' panicked at src/main.rs:2:5: attempt to add with overflow",
            ),
        ] {
            assert_eq!(super::cause(errors), cause);
        }
    }
}
