//! Names as the LMNtal compiler can read them.

use lmno_kernel::name::Name;
use lmno_kernel::spelling::{Functor, is_overlong_number, number};

/// How the LMNtal compiler reads `name`, with or without arguments after it.
///
/// `None` if it has no such spelling: an integer past 64 bits, an id atom, or a
/// symbol that the compiler would take for a number or for one of its own features.
pub fn portable(name: &Name) -> Option<String> {
    let spelling = Functor(name).to_string();
    let readable = match name {
        Name::Int(value) => i64::try_from(value).is_ok(),
        Name::Float(_) => true,
        // Java reads `1d`, ` 1` and `0x1p3` as floats.
        Name::Symbol(text) => {
            let trimmed = text.trim().trim_end_matches(['d', 'D', 'f', 'F']);
            let hexadecimal = trimmed.trim_start_matches(['+', '-']).starts_with("0x");
            let numeral = is_overlong_number(trimmed) || number(trimmed).is_some();
            !spelling.ends_with('"') && !hexadecimal && !numeral
        }
        Name::String(_) => spelling.starts_with('"'),
        Name::Qualified(..) | Name::Hyperlink(_) => !spelling.contains('"'),
        Name::Id(_) | Name::Request(_) => false,
    };
    readable.then_some(spelling)
}
