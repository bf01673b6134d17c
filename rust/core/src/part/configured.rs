//! A description together with the values of its parameters.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::context::Values;
use super::{Context, Description, Kind, Settings, Value};
use crate::Fault;
use crate::fault::{self, Supervised};

/// A strategy, transport or adaptation with its parameters set, for any number of nodes or jobs.
pub struct Part<P: ?Sized>(Arc<(Description<P>, Values)>);

impl<P: ?Sized> Description<P> {
    /// The part with the values that `settings` has under its name, and defaults for the rest.
    pub fn with(&self, settings: &Settings) -> Result<Part<P>, Fault> {
        self.checked(settings)
            .map_err(|cause| Fault::new(self.kind, self.name(), cause))
    }

    /// The part with every parameter at its default.
    pub fn with_defaults(&self) -> Part<P> {
        Part(Arc::new((self.clone(), Arc::new(self.defaults()))))
    }

    fn defaults(&self) -> BTreeMap<&'static str, Value> {
        let parameters = self.parameters().iter();
        parameters.map(|p| (p.name, p.default.clone())).collect()
    }

    pub(crate) fn checked(&self, settings: &Settings) -> Result<Part<P>, String> {
        if let Some(name) = self.needs.interest_memory {
            let mut declared = self.parameters().iter();
            if !declared.any(|p| p.name == name && matches!(p.kind, Kind::Time(..))) {
                return Err(format!(
                    "remembers Interests for \"{name}\", which is no time parameter"
                ));
            }
        }
        let mut values = self.defaults();
        let given = settings.get(self.name());
        for (name, value) in given.into_iter().flatten() {
            let declared = self.parameters().iter().find(|p| p.name == name);
            let parameter = declared.ok_or_else(|| format!("has no parameter \"{name}\""))?;
            if !parameter.kind.allows(value) {
                return Err(format!("needs {} for {name}, not {value}", parameter.kind));
            }
            values.insert(parameter.name, value.clone());
        }
        let aliases = self.parameters().iter().rev();
        let mut set = aliases.filter(|p| values[p.name] == Value::Flag(true));
        if let Some((flag, (choice, option))) = set.find_map(|p| Some((p.name, p.alias_of?))) {
            let option = Value::Text(option.into());
            if let Some(other) = given
                .and_then(|given| given.get(choice))
                .filter(|&other| *other != option)
            {
                return Err(format!(
                    "has {choice} = {other}, but {flag} = true means {option}; set {flag} = false"
                ));
            }
            values.insert(choice, option);
        }
        Ok(Part(Arc::new((self.clone(), Arc::new(values)))))
    }
}

impl<P: ?Sized> Part<P> {
    /// What it is made from.
    pub fn description(&self) -> &Description<P> {
        &self.0.0
    }

    /// Its name.
    pub fn name(&self) -> &str {
        self.description().name()
    }

    /// The value of a parameter that it declares.
    pub fn value(&self, parameter: &str) -> Option<&Value> {
        self.0.1.get(parameter)
    }

    pub(crate) fn make(&self, context: Context) -> Result<Box<P>, String> {
        let (description, values) = &*self.0;
        let context = Context {
            values: (!values.is_empty()).then(|| values.clone()),
            ..context
        };
        fault::catch(|| (description.factory)(&context))
    }

    /// A new instance. If it cannot be made, that is its first fault.
    pub(crate) fn start(&self, context: Context) -> Supervised<P> {
        let description = self.description();
        let supervised = |part| Supervised::new(description.kind, description.name.clone(), part);
        match self.make(context) {
            Ok(part) => supervised(Some(part)),
            Err(cause) => {
                let mut failed = supervised(None);
                failed.fail(cause);
                failed
            }
        }
    }
}

impl<P: ?Sized> Clone for Part<P> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<P: ?Sized> fmt::Debug for Part<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.name(), self.0.1)
    }
}
