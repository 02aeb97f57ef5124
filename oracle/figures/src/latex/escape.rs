//! Text as LaTeX source, in which no character of the user's is a command.

use std::ops::Range;

use crate::notation::{Token, abridged, runs, tokens, visible};
use crate::tree::Phrase;

/// A longer text is cut short: TeX holds a whole paragraph in memory.
const LONGEST: usize = 4_000;
/// A line may break within a word after this many columns.
const UNBROKEN: usize = 24;

/// A shorter term is unlikely to need a second line.
const LONG: usize = 60;

/// Where lines may break in the text that is being set.
#[derive(Default)]
struct Breaks {
    /// The columns since a line could last break.
    run: usize,
    /// How many brackets are open, if that is to matter.
    depth: Option<usize>,
    /// Whether to break after the next `:-`.
    neck: bool,
    /// Whether an underline is open, which cannot span a break.
    underlined: bool,
}

impl Breaks {
    fn paragraph(text: &str, neck: bool) -> Breaks {
        Breaks {
            depth: (text.len() > LONG).then_some(0),
            neck,
            ..Breaks::default()
        }
    }
}

/// LaTeX source, and at least the number of typewriter columns that it takes.
#[derive(Clone, Default)]
pub struct Set {
    pub source: String,
    pub width: usize,
}

impl Set {
    pub fn new(source: impl Into<String>, width: usize) -> Set {
        let source = source.into();
        Set { source, width }
    }

    pub fn push(&mut self, source: &str, width: usize) {
        self.source += source;
        self.width += width;
    }

    fn typewriter(self) -> Set {
        Set::new(format!(r"\lmnoterm{{{}}}", self.source), self.width)
    }

    /// Adds a command that must not stand within an underline.
    fn outside(&mut self, command: &str, breaks: &Breaks) {
        self.source += &match breaks.underlined {
            true => format!(r"}}{command}\lmnounder{{"),
            false => command.into(),
        };
    }

    /// Adds text for the typewriter font.
    fn verbatim(&mut self, text: &str, breaks: &mut Breaks) {
        for c in visible(text).chars() {
            match (c, &mut breaks.depth) {
                ('(' | '{' | '[', Some(depth)) => *depth += 1,
                (')' | '}' | ']', Some(depth)) => *depth = depth.saturating_sub(1),
                _ => {}
            }
            // A long list breaks after a comma rather than within a name.
            if breaks.run >= UNBROKEN || breaks.run >= UNBROKEN / 2 && self.source.ends_with(',') {
                self.outside(r"\lmnoinner{}", breaks);
                breaks.run = 0;
            }
            let inner = match breaks.depth {
                Some(1..) => r"\lmnoinner{}",
                _ => "",
            };
            let before = self.width;
            match c {
                ' ' if breaks.underlined => {
                    self.push(r"\ ", 1);
                    self.outside(
                        if inner.is_empty() {
                            r"\allowbreak{}"
                        } else {
                            inner
                        },
                        breaks,
                    );
                }
                ' ' if self.source.is_empty() || self.source.ends_with(' ') => self.push(r"\ ", 1),
                ' ' => self.push(&format!("{inner} "), 1),
                // In cmtt, these two codes are the upright quotes.
                '\'' => self.push(r"\symbol{13}", 1),
                '`' => self.push(r"\symbol{18}", 1),
                '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '"' => {
                    self.push(&format!(r"\symbol{{{}}}", u32::from(c)), 1)
                }
                '–' | '—' => self.push("-", 1),
                _ if c.is_ascii() || is_latin(c) => self.push(c.encode_utf8(&mut [0; 4]), 1),
                _ => match math(c) {
                    Some(command) => self.push(&format!(r"\ensuremath{{{command}}}"), 2),
                    None => self.push(&format!(r"\lmnochar{{{:04X}}}", u32::from(c)), 9),
                },
            }
            breaks.run = if c == ' ' {
                0
            } else {
                breaks.run + self.width - before
            };
        }
    }
}

/// The letters of Latin-1 that every TeX font encoding can set.
fn is_latin(c: char) -> bool {
    ('À'..='ÿ').contains(&c) && !"Ð×Þð÷þ".contains(c)
}

fn math(c: char) -> Option<String> {
    const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa \
        λlambda μmu νnu ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega \
        ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";
    const SIGNS: &str = "∞infty ≤leq ≥geq ≠neq ∧wedge ∨vee ¬neg ≡equiv →rightarrow ↛nrightarrow \
        ×times …ldots ∀forall ∃exists ∈in ⟨langle ⟩rangle";
    let mut entries = GREEK.split(' ').chain(SIGNS.split(' '));
    entries.find_map(|entry| Some(format!("\\{}", entry.strip_prefix(c)?)))
}

/// Typewriter text, character for character.
pub fn verbatim(text: &str) -> Set {
    let ((text, note), mut set) = (abridged(text, LONGEST), Set::default());
    set.verbatim(text, &mut Breaks::default());
    set.verbatim(&note.unwrap_or_default(), &mut Breaks::default());
    set.typewriter()
}

/// A term or rule in the paper's notation.
pub fn term(text: &str) -> Set {
    notation(text, &[], Breaks::default())
}

/// The same for a paragraph, which is to break outside brackets if it can. With `neck`, a rule's body starts a new line.
pub fn listed(text: &str, neck: bool) -> String {
    notation(text, &[], Breaks::paragraph(text, neck)).source
}

/// The same with its underlines, for a line of this many columns.
pub fn underlined(phrase: &Phrase, room: usize) -> String {
    let text = phrase.to_string();
    let neck = phrase.is_rule() && text.chars().count() > room;
    notation(&text, phrase.underlined(), Breaks::paragraph(&text, neck)).source
}

fn notation(text: &str, marks: &[Range<usize>], mut breaks: Breaks) -> Set {
    let ((text, note), mut set) = (abridged(text, LONGEST), Set::default());
    for (run, underlined) in runs(text, marks) {
        breaks.underlined = underlined;
        set.source.extend(underlined.then_some(r"\lmnounder{"));
        for token in tokens(run) {
            match token {
                Token::Plain(text) => set.verbatim(text, &mut breaks),
                Token::Null => set.push(r"\lmnonull{}", 1),
                Token::Raised(tag) => set.push(&format!(r"\lmnoraised{{{tag}}}"), 2),
                // A line that ends a head does not break before its `:-`.
                Token::Neck if breaks.neck => set.push(r"\unskip~:-", 2),
                Token::Neck => set.push(":-", 2),
            }
            if token == Token::Neck && std::mem::take(&mut breaks.neck) {
                set.outside(r"\lmnobody{}", &breaks);
            }
        }
        set.source.extend(underlined.then_some('}'));
    }
    set.verbatim(&note.unwrap_or_default(), &mut Breaks::default());
    set.typewriter()
}

/// A side condition: mathematics if it is only about numbers, and otherwise a term.
pub fn condition(text: &str) -> Set {
    if !text
        .chars()
        .all(|c| c.is_ascii_digit() || " -∞≤≥∧".contains(c))
    {
        return term(text);
    }
    let source: String = text.chars().map(|c| math(c).unwrap_or(c.into())).collect();
    Set::new(
        format!(r"\ensuremath{{{source}}}"),
        text.chars().count() + 2,
    )
}

/// Words in the text font, except those that look like terms.
pub fn prose(text: &str) -> Set {
    let is_plain =
        |c: char| c.is_ascii_alphanumeric() || is_latin(c) || ".,:;()'/+=-–×≡".contains(c);
    let words = abridged(text, LONGEST).0.split(' ').map(|word| {
        if word.len() > UNBROKEN
            || word.contains("--")
            || word.contains("''")
            || !word.chars().all(is_plain)
        {
            return verbatim(word);
        }
        let source = word
            .replace('–', "--")
            .replace('×', r"$\times$")
            .replace('≡', r"$\equiv$");
        // Capitals are wider than a column, but the average letter is narrower.
        Set::new(
            source,
            word.chars().count() + word.matches(char::is_uppercase).count() / 2,
        )
    });
    let joined = words.reduce(|mut all, word| {
        all.push(&format!(" {}", word.source), 1 + word.width);
        all
    });
    joined.unwrap_or_default()
}
