//! Finds the files of a profile, and those of the profiles that it extends.

use serde::Deserialize;

use super::file::Text;
use crate::base::catalog::Pack;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::base::text::nearest;

#[derive(Deserialize)]
struct Head {
    extends: Option<Text>,
}

/// The files of each profile, from the one that extends no other to the one named `name`.
pub(super) fn layers(pack: &Pack, name: &str) -> Result<Vec<Vec<Source>>> {
    let known = pack.profiles()?;
    let check = |name: &str| match known.iter().any(|it| it == name) {
        true => Ok(()),
        false => Err(Error::new(format!("{} has no profile `{name}`", pack.name))
            .hint(nearest(name, &known))),
    };
    check(name)?;

    let (mut names, mut layers) = (vec![name.to_owned()], Vec::new());
    while let Some(name) = names.get(layers.len()) {
        let sources = pack.profile_sources(name)?;
        if let Some((source, base)) = extended(&sources)? {
            check(base.get_ref()).map_err(|error| error.at(source, base.span()))?;
            if names.contains(base.get_ref()) {
                let message = format!("the profile `{base}` extends itself");
                return Err(source.error(base.span(), message).hint("follow `extends` from it"));
            }
            names.push(base.into_inner());
        }
        layers.push(sources);
    }
    layers.reverse();
    Ok(layers)
}

/// The profile that one profile's files name under `extends`, with the file that does.
fn extended(sources: &[Source]) -> Result<Option<(&Source, Text)>> {
    let mut found = None;
    for source in sources.iter().filter(|source| source.text.contains("extends")) {
        let Some(base) = source.parse_toml::<Head>()?.extends else { continue };
        if found.is_some() {
            return Err(source.error(base.span(), "only one file of a profile can have `extends`"));
        }
        found = Some((source, base));
    }
    Ok(found)
}
