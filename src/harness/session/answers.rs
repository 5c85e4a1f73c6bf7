//! Responses that were recorded elsewhere, from the requests of `opspec export`.

use std::time::Duration;

use fnv::FnvHashMap;

use super::{Halt, Reply, Session};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::suite::Case;
use crate::value::{Outcome, Response, wire};

pub(crate) struct Answers {
    by_id: FnvHashMap<String, Response>,
}

impl Answers {
    /// Reads one response a line, in any order.
    pub fn parse(source: &Source, language: &str) -> Result<Self> {
        let mut by_id = FnvHashMap::default();
        let lines = (1..).zip(source.text.lines()).filter(|(_, line)| !line.trim().is_empty());
        for (number, line) in lines {
            let mistake = |message: String| {
                Error::new(message).at_line(&source.path, number, line, 0..line.len())
            };
            let (id, response) = parse_line(line).map_err(|cause| {
                mistake(format!("this line is not a response: {cause}")).hint(
                    "each line is one JSON object with `id` and `outcome`; see docs/protocol.md",
                )
            })?;
            if by_id.get(&id).is_some_and(|earlier| *earlier != response) {
                return Err(mistake(format!("`{id}` has two different answers"))
                    .hint("keep one line for each id"));
            }
            by_id.insert(id, response);
        }
        if !by_id.keys().any(|id| id.starts_with(&format!("{language}/"))) {
            return Err(Error::new(format!("{} answers no case of {language}", source.path)).hint(
                format!("answer the requests of `opspec export --lang {language}`, with their ids"),
            ));
        }
        Ok(Self { by_id })
    }
}

fn parse_line(line: &str) -> Result<(String, Response), String> {
    let json = wire::read_line(line.as_bytes())
        .map_err(|cause| cause.to_string().replace("at line 1 column", "at column"))?;
    let id = json["id"].as_str().ok_or("it has no \"id\" that is a string")?;
    Ok((id.to_owned(), wire::read_response(&json)?))
}

impl Session for &Answers {
    fn batch_size(&self) -> usize {
        4096
    }

    fn answer(&mut self, cases: &[Case]) -> Result<Vec<Reply>, Halt> {
        let missing = || Outcome::Crash("the file has no answer to this case".to_owned()).into();
        let recorded = |case: &Case| self.by_id.get(&case.request.id).cloned();
        let reply = |case| Reply::new(recorded(case).unwrap_or_else(missing), 0, Duration::ZERO);
        Ok(cases.iter().map(reply).collect())
    }
}
