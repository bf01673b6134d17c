//! A user's ndnSIM tree, known by its files alone: it need not have a `.git`.

use std::fs;
use std::path::{Path, PathBuf};

use netcod_input::{Error, Result, Warning};

use super::{SourceCopy, sources};

/// Each supported release of ndnSIM, and the version of its NFD.
const SUPPORTED: [(&str, &str); 2] = [("2.9", "22.02"), ("2.8", "0.7.0")];
const STRATEGY: &str = "src/ndnSIM/NFD/daemon/fw/strategy.cpp";
const SETTINGS: &str = "build/c4che/_cache.py";
const CURE_FLAGS: &str = "-fsanitize=unreachable -fsanitize-undefined-trap-on-error";

/// The folder with `waf` and `src/ndnSIM`.
pub struct Tree(PathBuf);

impl Tree {
    pub fn open(path: &Path) -> Result<Self> {
        let is_tree = |path: &Path| path.join("waf").is_file() && path.join("src/ndnSIM").is_dir();
        if is_tree(path) {
            let root = path.canonicalize();
            return root
                .map(Self)
                .map_err(|error| Error::io("open", path, error));
        }
        let cause = if !path.is_dir() {
            "there is no such folder"
        } else if !path.join("waf").is_file() {
            "it has no waf"
        } else {
            "it has no src/ndnSIM"
        };
        let error = Error::new(format!("{} is not an ndnSIM tree: {cause}", path.display()));
        let mut near =
            std::iter::once(path.join("ns-3")).chain(path.ancestors().map(Path::to_owned));
        Err(match near.find(|path| is_tree(path)) {
            Some(tree) => error.help(format!(
                "did you mean {}?",
                Path::new(".").join(tree).display()
            )),
            None => error.help("name the ns-3 folder, which has waf and src/ndnSIM"),
        })
    }

    pub fn root(&self) -> &Path {
        &self.0
    }

    /// Where our module goes.
    pub fn module(&self) -> PathBuf {
        self.0.join("contrib/netcod")
    }

    /// Fails unless the tree holds the module that this program would install.
    pub fn check_module(&self) -> Result<()> {
        let (copy, root) = (SourceCopy::open(self.module())?, self.root().display());
        let cause = match copy.version() {
            Some(_) if copy.is_of(&sources::module()) => return Ok(()),
            Some(env!("CARGO_PKG_VERSION")) => {
                format!("the module in {root} is from another version of netcod's sources")
            }
            Some(version) => format!(
                "the module in {root} is of version {version}, and this netcod is {}",
                env!("CARGO_PKG_VERSION"),
            ),
            None => format!("netcod is not installed in {root}"),
        };
        Err(Error::new(cause).help(format!("run `netcod install \"{root}\"`")))
    }

    /// The release of ndnSIM, if the tree says. One that we do not support is an error.
    pub fn release(&self) -> Result<Option<&'static str>> {
        let notes = self.read("src/ndnSIM/RELEASE_NOTES.rst");
        let release = notes.lines().find_map(|line| {
            let word = line.strip_prefix("Release ")?.split_whitespace().next()?;
            word.starts_with(|c: char| c.is_ascii_digit())
                .then_some(word)
        });
        let script = self.read("src/ndnSIM/NFD/wscript");
        let nfd = script
            .lines()
            .find_map(|line| line.strip_prefix("VERSION = "));
        let nfd = nfd.map(|version| version.trim().trim_matches(['\'', '"']));
        // Between releases the notes lag behind NFD, whose interface is what the module needs.
        let known = SUPPORTED.iter().find(|known| Some(known.1) == nfd);
        let known = known.or_else(|| SUPPORTED.iter().find(|known| Some(known.0) == release));
        let found = match (known, release, nfd) {
            (Some(known), ..) => return Ok(Some(known.0)),
            (None, Some(release), _) => format!("ndnSIM {release}"),
            (None, None, Some(nfd)) => format!("an ndnSIM with NFD {nfd}"),
            (None, None, None) => return Ok(None),
        };
        Err(Error::new(format!(
            "{} holds {found}, and netcod supports ndnSIM 2.9 and 2.8",
            self.0.display()
        )))
    }

    /// Warns if the tree has ndnSIM 2.9's missing `return`, and is not built so as to survive it.
    pub fn stock_crash(&self) -> Option<Warning> {
        let line = missing_return(&self.read(STRATEGY))?;
        let flags = self.setting("CXXFLAGS").unwrap_or_default();
        let is_cured = CURE_FLAGS.split(' ').all(|flag| flags.contains(flag));
        let warning = Warning::new(
            "this ndnSIM has a fault of its own: Strategy::sendData can end without a return, so an \
             optimized build crashes at the first hit in NFD's content store, with or without netcod",
        );
        let warning = warning
            .in_file(self.0.join(STRATEGY))
            .at_line(line)
            .help(
                "to cure it, put `return true;` before this line; netcod never calls that function",
            )
            // Given CXXFLAGS itself, waf leaves out its own flags, -O3 among them.
            .help(format!(
                "or, to leave the file alone, configure with CXXFLAGS_EXTRA=\"{CURE_FLAGS}\""
            ));
        (!is_cured).then_some(warning)
    }

    /// A value that `./waf configure` has stored, as Python writes it.
    pub fn setting(&self, name: &str) -> Option<String> {
        let settings = self.read(SETTINGS);
        let value = settings
            .lines()
            .find_map(|line| line.strip_prefix(name)?.strip_prefix(" = "));
        value.map(|value| value.trim_matches('\'').to_owned())
    }

    /// A file's text, or nothing if it cannot be read.
    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.0.join(name)).unwrap_or_default()).into_owned()
    }
}

/// The line that closes `bool Strategy::sendData`, if its last statement is not a `return`.
fn missing_return(source: &str) -> Option<usize> {
    let start = source.find("Strategy::sendData(")?;
    let end = start + source[start..].find("\n}")?;
    let code = |line| str::split(line, "//").next().unwrap_or_default().trim();
    let last = source[start..end]
        .lines()
        .map(code)
        .rfind(|line| !line.is_empty())?;
    (source[..start].trim_end().ends_with("bool") && !last.starts_with("return"))
        .then(|| source[..end].matches('\n').count() + 2)
}
