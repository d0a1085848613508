//! The words of L_While.

/// No variable may have one of these for its name.
pub(crate) const KEYWORDS: [&str; 10] =
    ["skip", "if", "then", "else", "while", "do", "for", "true", "false", "not"];

/// Words that are not reserved, but have a meaning at the start of a statement.
pub(crate) const STATEMENT_WORDS: [&str; 18] = [
    "begin", "end", "od", "done", "fi", "endwhile", "endfor", "endif", "print", "write", "output", "read",
    "input", "assert", "assume", "int", "bool", "var",
];

/// Words that are not reserved, but have a meaning after an expression or a name.
pub(crate) const OTHER_WORDS: [&str; 4] = ["and", "or", "in", "to"];
