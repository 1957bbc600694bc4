//! One algorithm's figures on one problem, as the paper's section 5 reports them.

use halflight_engine::{Algorithm, Phase, Solution, Verdict};
use serde::{Deserialize, Serialize};

/// Every algorithm but the portfolio.
pub const COMPARED: [Algorithm; 4] = [
    Algorithm::Belief,
    Algorithm::Projection,
    Algorithm::Mso,
    Algorithm::Search,
];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measurement {
    pub verdict: Verdict,
    pub construction_micros: u32,
    pub solving_micros: u32,
    /// The states of the last explicit automaton; for the search, the beliefs that it expanded.
    pub states: Option<usize>,
}

impl Measurement {
    pub fn of(solution: &Solution) -> Measurement {
        let solves = |phase| {
            matches!(
                phase,
                Phase::ObservableGame | Phase::Search | Phase::Fixpoint | Phase::Strategy
            )
        };
        let micros = |solving| {
            let records = solution
                .phases
                .iter()
                .filter(|record| solves(record.phase) == solving);
            (records.map(|record| record.ms).sum::<f64>() * 1000.0) as u32
        };
        let sized = solution
            .phases
            .iter()
            .filter(|record| record.phase != Phase::Strategy);
        Measurement {
            verdict: solution.verdict,
            construction_micros: micros(false),
            solving_micros: micros(true),
            states: sized.rev().find_map(|record| record.size.states),
        }
    }
}

/// Milliseconds, to a tenth.
pub fn milliseconds(micros: u32) -> String {
    format!("{}.{}", micros / 1000, micros / 100 % 10)
}

pub fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Realizable => "realizable",
        Verdict::Unrealizable => "unrealizable",
        Verdict::Unknown => "unknown",
    }
}

/// A sweep's points as CSV. The column of sizes is headed by the parameter that was varied.
pub fn csv(family: &str, parameter: &str, points: &[(i64, Algorithm, Measurement)]) -> String {
    let family = crate::csv::text_cell(family);
    let row = |(n, algorithm, point): &(i64, Algorithm, Measurement)| {
        let figures = match point.verdict {
            Verdict::Unknown => ",,".into(),
            _ => format!(
                "{},{},{}",
                milliseconds(point.construction_micros),
                milliseconds(point.solving_micros),
                point.states.unwrap_or(0)
            ),
        };
        format!(
            "{family},{n},{},{},{figures}\n",
            algorithm.name(),
            verdict_name(point.verdict)
        )
    };
    let is_plain = parameter.chars().all(|c| c.is_alphanumeric() || c == '_');
    let parameter = match is_plain {
        true => parameter.into(),
        false => crate::csv::text_cell(parameter),
    };
    format!("family,{parameter},algorithm,verdict,construction_ms,solving_ms,states\n")
        + &points.iter().map(row).collect::<String>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_stays_text_in_a_spreadsheet() {
        let point = Measurement {
            verdict: Verdict::Realizable,
            construction_micros: 1250,
            solving_micros: 40,
            states: Some(7),
        };
        let text = csv("=A1,\"x\"", "p", &[(3, Algorithm::Mso, point)]);
        assert!(text.starts_with("family,p,algorithm,"));
        assert_eq!(
            text.lines().nth(1),
            Some(r#""'=A1,""x""",3,mso,realizable,1.2,0.0,7"#)
        );
    }
}
