//! The definitions of propositions, as in SLIM's `.psym` files.

use indexmap::IndexMap;
use lmno_syntax::source::{Diagnostic, Diagnostics, Source};

use super::formula::is_letter;

/// Each `name = HEAD :- GUARD |`, with its pattern on the line and at the column where it was written.
///
/// A line that does not start so goes on with the definition before it.
pub(super) fn read(sources: &[Source]) -> Result<IndexMap<String, Source>, Diagnostics> {
    let mut all = IndexMap::new();
    for source in sources {
        source.check_size()?;
        let mut own: Vec<(&str, String)> = Vec::new();
        let (mut at, mut in_comment) = (0, false);
        for (number, line) in source.text().split_inclusive('\n').enumerate() {
            let (span, start) = (at..at + line.trim_end().len(), line.trim_start());
            at += line.len();
            let refuse = |why: String| {
                let error = Diagnostic::error(why).label(span.clone(), "");
                Err(Diagnostics::one(source, error))
            };
            in_comment |= start.starts_with("/*");
            let is_comment = in_comment || start.starts_with(['%', '#']) || start.starts_with("//");
            in_comment &= !line.contains("*/");
            let is_open = |text: &str| text.trim_end().ends_with([',', '{', '(', '-']);
            let goes_on = own.last().is_some_and(|(_, text)| is_open(text));
            let definition = line.split_once('=').filter(|(name, _)| {
                let name = name.trim();
                name.starts_with(char::is_alphabetic) && name.chars().all(is_letter)
            });
            match (
                definition.filter(|_| !is_comment && !goes_on),
                own.last_mut(),
            ) {
                (Some((before, pattern)), _) => {
                    let name = before.trim();
                    if all.contains_key(name) || own.iter().any(|(own, _)| *own == name) {
                        return refuse(format!("the proposition `{name}` is defined twice"));
                    }
                    if pattern.trim().is_empty() {
                        return refuse(format!("the proposition `{name}` has no head"));
                    }
                    let margin = "\n".repeat(number) + &" ".repeat(before.len() + 1);
                    own.push((name, margin + pattern));
                }
                (None, Some((_, text))) => *text += line,
                (None, None) if is_comment || start.is_empty() => {}
                (None, None) => {
                    return refuse(
                        "a proposition is written `name = HEAD` or `name = HEAD :- GUARD |`".into(),
                    );
                }
            }
        }
        let named = |(name, text): (&str, String)| (name.into(), source.with_text(text.trim_end()));
        all.extend(own.into_iter().map(named));
    }
    Ok(all)
}
