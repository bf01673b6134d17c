//! `netcod report`.

use std::path::PathBuf;

use netcod_input::output::ResultDir;
use netcod_input::{Error, Result, Topology};
use netcod_report::{Damage, Page};
use netcod_study::reproduce::RECORD;

use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The folder of a run or a sweep, or one that holds runs or traces
    dir: PathBuf,
    /// Also read this DASH or rate trace, or those in this folder
    #[arg(long, value_name = "PATH", num_args = 1..)]
    traces: Vec<PathBuf>,
    /// The network of the traces, for their map and to tell edge routers from core routers
    #[arg(long, value_name = "FILE")]
    topology: Option<PathBuf>,
    /// The folder for report.html and figures/ [default: DIR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let folder = args.out.as_ref().unwrap_or(&args.dir);
    let place = format!("The report is {}", folder.join(Page::FILE).display());
    if folder.join(RECORD).exists() && folder.join(Page::FILE).exists() {
        if args.out.is_none() && args.traces.is_empty() {
            return terminal::print(format!("{place}, as netcod reproduce wrote it"));
        }
        let message = format!("{} holds the report of netcod reproduce", folder.display());
        return Err(Error::new(message).help("name another folder with --out"));
    }
    let topology = args.topology.as_ref().map(Topology::read).transpose()?;
    let mut damage = Damage::default();
    let made = netcod_report::of_folder(&args.dir, &args.traces, topology.as_ref(), &mut damage);
    damage.warnings().for_each(terminal::tell);
    let (page, headline) = made?;

    let elsewhere = |error: Error| error.help("--out writes the report to another folder");
    let out = ResultDir::amend(folder).map_err(elsewhere)?;
    let out = out.replacing("figures");
    page.write(&out).map_err(elsewhere)?;
    out.commit()?;
    terminal::print(format!("{}\n\n{place}", headline.to_terminal()))
}
