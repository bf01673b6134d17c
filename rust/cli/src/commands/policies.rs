//! `netcod policies`.

use netcod_core::registry::{Description, Kind, Role};
use netcod_input::Result;

use crate::{Registry, terminal};

pub fn run(registry: &Registry) -> Result<()> {
    let belady = netcod_sim::belady::description();
    let with = |role| {
        registry
            .descriptions()
            .iter()
            .filter(move |d| d.role() == role)
    };
    list("Policies", with(Role::Whole).chain([&belady]))?;
    let heading = "Placements: the first half of PLACEMENT-EVICTION, as in lce-lru";
    list(heading, with(Role::Placement))?;
    list("Evictions: the second half", with(Role::Eviction))?;
    list("Strategies: --strategy NAME", registry.strategies())?;
    list("Transports: --transport NAME", registry.transports())?;
    let heading = "Adaptations: --set player.adaptation=NAME";
    list(heading, registry.adaptations())?;
    terminal::print("Set a parameter with --set policies.NAME.PARAMETER=VALUE.")?;
    terminal::print("The others' are under strategies, transports and adaptations.")
}

fn list<'a, P: ?Sized + 'a>(
    heading: &str,
    parts: impl IntoIterator<Item = &'a Description<P>>,
) -> Result<()> {
    let parts: Vec<_> = parts.into_iter().collect();
    let width = parts
        .iter()
        .map(|part| part.name().len())
        .fold(12, usize::max);
    terminal::print(heading)?;
    for part in parts {
        terminal::print(format!("  {:width$} {}", part.name(), part.summary()))?;
        let parameters = part.parameters().iter().map(|parameter| {
            let unit = match parameter.kind {
                Kind::Time(..) => "s",
                _ => "",
            };
            let (name, default) = (parameter.name, &parameter.default);
            let setting = format!("     {:width$}{name} = {default}{unit}", "");
            let help = match (parameter.alias_of, parameter.kind) {
                (Some((choice, option)), _) => format!("The same as {choice} = \"{option}\""),
                (None, Kind::Flag) => parameter.help.to_owned(),
                (None, kind) => format!("{} ({kind})", parameter.help),
            };
            [setting, help]
        });
        let rows: Vec<_> = parameters.collect();
        if !rows.is_empty() {
            terminal::print(terminal::columns(&rows))?;
        }
    }
    terminal::print("")
}
