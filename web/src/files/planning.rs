//! Pairing the two files of a planning problem, which may be opened together or in either order.

use halflight_engine::PddlFile;

#[derive(Clone, Debug, PartialEq)]
pub struct Half {
    pub file: String,
    pub text: String,
}

impl Half {
    /// The name in `(domain …)` or `(:domain …)`.
    fn domain_name(&self) -> Option<String> {
        let code = self.text.lines().flat_map(|line| line.split(';').next());
        let words =
            code.flat_map(|line| line.split(|c: char| c.is_whitespace() || "()".contains(c)));
        let mut words = words.filter(|word| !word.is_empty()).map(str::to_lowercase);
        words.find(|word| word == "domain" || word == ":domain")?;
        words.next()
    }
}

/// What the PDDL files that were just opened come to.
#[derive(Debug, PartialEq)]
pub enum Pairing {
    Whole {
        domain: Half,
        problem: Half,
        /// Whether the domain was opened for an earlier problem, so that it may be the wrong one.
        is_borrowed: bool,
    },
    /// With a note that asks for the other half.
    Waiting(String),
}

/// The PDDL files that were opened last.
#[derive(Clone, Default)]
pub struct Planning {
    domain: Option<Half>,
    /// The domain names of the problems that were paired with that domain, and its own. Published
    /// problems do not always call their domain by its name.
    served: Vec<Option<String>>,
    /// A problem whose own domain may be opened next.
    problem: Option<Half>,
}

impl Planning {
    pub fn take(&mut self, files: Vec<(PddlFile, Half)>) -> Option<Pairing> {
        let half = |wanted| {
            let mut own = files.iter().filter(|(kind, _)| *kind == wanted);
            let mut whole = files
                .iter()
                .filter(|(_, half)| PddlFile::has_both(&half.text));
            own.next().or(whole.next()).map(|(_, half)| half.clone())
        };
        Some(match (half(PddlFile::Domain), half(PddlFile::Problem)) {
            (None, None) => return None,
            (None, Some(problem)) => self.take_problem(problem),
            (Some(domain), problem) => self.take_domain(domain, problem),
        })
    }

    fn take_domain(&mut self, domain: Half, problem: Option<Half>) -> Pairing {
        let served = std::mem::take(&mut self.served);
        // A problem that the last domain could serve waits only for another domain of that name.
        let waiting = self.problem.take().filter(|problem| {
            let name = problem.domain_name();
            !served.contains(&name) || name == domain.domain_name()
        });
        self.domain = Some(domain.clone());
        match problem.or(waiting) {
            Some(problem) => self.pair(domain, problem),
            None => Pairing::Waiting(format!(
                "{} is half of a planning problem. Now open a problem for it.",
                domain.file
            )),
        }
    }

    fn take_problem(&mut self, problem: Half) -> Pairing {
        let is_unused = self.served.is_empty();
        let fits = is_unused || self.served.contains(&problem.domain_name());
        let domain = self.domain.clone().filter(|_| fits);
        self.problem = (domain.is_none() || !is_unused).then(|| problem.clone());
        match domain {
            Some(domain) => self.pair(domain, problem),
            None => Pairing::Waiting(format!(
                "{} is half of a planning problem. Now open its domain.",
                problem.file
            )),
        }
    }

    fn pair(&mut self, domain: Half, problem: Half) -> Pairing {
        let is_borrowed = !self.served.is_empty();
        (self.served).extend([domain.domain_name(), problem.domain_name()]);
        Pairing::Whole {
            domain,
            problem,
            is_borrowed,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Opens files such as `Da1`, which is version 1 of the domain `a`, and `Pa1`, a problem for it.
    /// Returns the pair that each file completes.
    fn pairs(files: &str) -> String {
        let mut planning = Planning::default();
        let open = |file: &str| {
            let name = &file[1..2];
            let text = match &file[..1] {
                "D" => format!("; a domain file\n(define (domain {name}))"),
                _ => format!("(define (problem p) (:domain {name}))"),
            };
            let kind = PddlFile::of(&text).unwrap();
            let file = file.into();
            match planning.take(vec![(kind, Half { file, text })]).unwrap() {
                Pairing::Whole {
                    domain, problem, ..
                } => domain.file + &problem.file,
                Pairing::Waiting(_) => "-".into(),
            }
        };
        files.split(' ').map(open).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn halves_are_paired_in_either_order_whatever_was_open_before() {
        assert_eq!(pairs("Da Pa Pb Db"), "- DaPa - DbPb");
        assert_eq!(pairs("Pa Da Db Pb"), "- DaPa - DbPb");
        assert_eq!(pairs("Da1 Pa1 Pa2 Da2"), "- Da1Pa1 Da1Pa2 Da2Pa2");
        assert_eq!(pairs("Da1 Pa1 Da2 Pa2"), "- Da1Pa1 - Da2Pa2");
        assert_eq!(pairs("Da Pa1 Pa2 Db Pb"), "- DaPa1 DaPa2 - DbPb");
        assert_eq!(pairs("Da Px1 Px2"), "- DaPx1 DaPx2");
    }
}
