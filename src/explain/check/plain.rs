//! Takes out of written work what a word processor or a habit put in. Each character keeps its line and its column.

/// The text as it would be typed without a word processor.
pub(crate) fn plain(text: &str) -> String {
    let (mut closer, mut is_escaped) = (None, false);
    let plain = |c: char| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        match (closer, c) {
            (_, '\n') => closer = None,
            (Some(_), _) if was_escaped => {}
            (Some(_), '\\') => is_escaped = true,
            (Some('"'), '"') | (Some('”'), '”' | '“' | '"') => return closer.take().map_or(c, |_| '"'),
            (Some(_), _) => {}
            (None, '"' | '“' | '”' | '„') => {
                closer = Some(if c == '"' { c } else { '”' });
                return '"';
            }
            (None, '₀'..='₉') => return char::from(b'0' + (c as u32 - '₀' as u32) as u8),
            (None, '–' | '—' | '−') => return '-',
            (None, '’' | '′') => return '\'',
            (None, _) => {}
        }
        c
    };
    text.chars().map(plain).collect()
}

/// The same, without the numbers of its lines, and with `→` for the `→₁` that some books write for one step.
pub(crate) fn plain_trace(written: &str) -> String {
    let mut text = String::new();
    for (own, plain) in written.chars().zip(plain(written).chars()) {
        // In a string, `plain` has left the subscript as it is.
        let marks_one_step =
            (own, plain) == ('₁', '1') && ["→", "⟶", "⇒", "->"].iter().any(|arrow| text.ends_with(arrow));
        text.push(if marks_one_step { ' ' } else { plain });
    }
    without_line_numbers(text)
}

fn without_line_numbers(mut text: String) -> String {
    // Inside brackets, a line that begins with `1)` is the end of a term.
    let (mut numbers, mut start, mut depth) = (Vec::<(u32, usize, usize)>::new(), 0, 0_usize);
    for line in text.split_inclusive('\n') {
        if let Some((number, length)) = line_number(line).filter(|_| depth == 0) {
            numbers.push((number, start, length));
        }
        depth = line.chars().fold(depth, |depth, c| match c {
            '(' | '[' | '{' | '⟨' => depth + 1,
            ')' | ']' | '}' | '⟩' => depth.saturating_sub(1),
            _ => depth,
        });
        start += line.len();
    }
    if numbers.windows(2).any(|pair| pair[0].0.checked_add(1) == Some(pair[1].0)) {
        for (_, start, length) in numbers {
            text.replace_range(start..start + length, &" ".repeat(length));
        }
    }
    text
}

/// The `2.` or `2)` before the text of a line, and where it ends.
fn line_number(line: &str) -> Option<(u32, usize)> {
    let (word, rest) = line.trim_start_matches([' ', '\t']).split_once(char::is_whitespace)?;
    let number = word.strip_suffix(['.', ')']).filter(|it| it.bytes().all(|it| it.is_ascii_digit()))?;
    Some((number.parse().ok()?, line.find(word)? + word.len())).filter(|_| !rest.trim().is_empty())
}
