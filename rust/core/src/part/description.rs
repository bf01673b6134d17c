//! What a part tells the registry: its name, its parameters, its needs, and how to make one.

use std::sync::Arc;

use super::{Context, Kind, Needs, Parameter, Value};
use crate::fields::FieldDeclaration;
use crate::policy::Policy;
use crate::{Field, FieldValue};

/// The part that a policy plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It decides both what is cached and what is evicted, and is named on its own.
    Whole,
    /// The first half of a `PLACEMENT-EVICTION` name.
    Placement,
    /// The second half.
    Eviction,
}

type Factory<P> = dyn Fn(&Context) -> Box<P> + Send + Sync;

/// An entry in a [`crate::registry::Registry`]: a policy, or whatever other trait `P` is. Names are matched in
/// any letter case.
pub struct Description<P: ?Sized = dyn Policy> {
    pub(super) kind: &'static str,
    pub(super) name: Arc<str>,
    summary: String,
    parameters: Vec<Parameter>,
    fields: Vec<FieldDeclaration>,
    builtin: bool,
    pub(super) factory: Arc<Factory<P>>,
    /// Only a policy has another than [`Role::Whole`].
    role: Role,
    pub(crate) needs: Needs,
}

impl Description {
    /// A policy that `make` builds once for each router.
    pub fn new<P: Policy + 'static>(
        name: &str,
        role: Role,
        summary: &str,
        make: impl Fn(&Context) -> P + Send + Sync + 'static,
    ) -> Self {
        let mut policy = Self::of("policy", name, summary, move |c| Box::new(make(c)));
        policy.role = role;
        policy
    }

    /// Asks for [`Context::centrality`], which is slow to compute on a large topology.
    pub fn needing_centrality(mut self) -> Self {
        self.needs.centrality = true;
        self
    }

    /// Asks for [`Context::next_use`]. The policy then runs only where one client replays a trace
    /// through one store.
    pub fn needing_future(mut self) -> Self {
        self.needs.future = true;
        self
    }

    /// Says that it keeps a record of each Interest for as long as this time parameter gives. The
    /// estimate of a run's memory counts those records.
    pub fn remembering_interests_for(mut self, parameter: &'static str) -> Self {
        self.needs.interest_memory = Some(parameter);
        self
    }

    /// The part that it plays.
    pub fn role(&self) -> Role {
        self.role
    }

    pub(crate) fn needing_controller(mut self) -> Self {
        self.needs.controller = true;
        self
    }

    /// See [`Needs::stores_everywhere`].
    pub(crate) fn needing_stores_everywhere(
        mut self,
        choice: &'static str,
        option: &'static str,
        cure: &'static str,
    ) -> Self {
        self.needs.stores_everywhere = Some([choice, option, cure]);
        self
    }

    pub(crate) fn admitting_everything(mut self) -> Self {
        self.needs.admits_everything = true;
        self
    }

    /// Overrides the scenario's capacity.
    pub(crate) fn with_capacity(mut self, capacity: usize) -> Self {
        self.needs.capacity = Some(capacity);
        self
    }
}

impl<P: ?Sized> Clone for Description<P> {
    fn clone(&self) -> Self {
        Self {
            name: self.name.clone(),
            summary: self.summary.clone(),
            parameters: self.parameters.clone(),
            fields: self.fields.clone(),
            factory: self.factory.clone(),
            ..*self
        }
    }
}

impl<P: ?Sized> Description<P> {
    pub(crate) fn of(
        kind: &'static str,
        name: &str,
        summary: &str,
        factory: impl Fn(&Context) -> Box<P> + Send + Sync + 'static,
    ) -> Self {
        Self {
            kind,
            name: name.to_lowercase().into(),
            summary: summary.to_owned(),
            parameters: Vec::new(),
            fields: Vec::new(),
            builtin: false,
            factory: Arc::new(factory),
            role: Role::Whole,
            needs: Needs::default(),
        }
    }

    /// Declares a numeric parameter and its range.
    pub fn number(
        self,
        name: &'static str,
        default: f64,
        range: [f64; 2],
        help: &'static str,
    ) -> Self {
        self.parameter(
            name,
            Kind::Number(range[0], range[1]),
            Value::Number(default),
            help,
        )
    }

    /// Declares a time parameter and its range, in seconds.
    pub fn time(
        self,
        name: &'static str,
        default: f64,
        range: [f64; 2],
        help: &'static str,
    ) -> Self {
        self.parameter(
            name,
            Kind::Time(range[0], range[1]),
            Value::Number(default),
            help,
        )
    }

    /// Declares a flag.
    pub fn flag(self, name: &'static str, default: bool, help: &'static str) -> Self {
        self.parameter(name, Kind::Flag, Value::Flag(default), help)
    }

    /// Declares a choice between `options`. The first is the default.
    ///
    /// # Panics
    /// If there are no options.
    pub fn choice(
        self,
        name: &'static str,
        options: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        let default = *options.first().expect("a choice needs an option");
        self.parameter(
            name,
            Kind::Choice(options),
            Value::Text(default.into()),
            help,
        )
    }

    /// Declares a text parameter.
    pub fn text(self, name: &'static str, default: &str, help: &'static str) -> Self {
        self.parameter(name, Kind::Text, Value::Text(default.into()), help)
    }

    /// Declares a file that the user may give. A result keeps a copy of it.
    pub fn file(self, name: &'static str, help: &'static str) -> Self {
        self.parameter(name, Kind::File, Value::File(None), help)
    }

    /// Declares a field that it puts in packets. A run then checks that all its parts' fields can be
    /// told apart, and fit in a packet together.
    pub fn field<T: FieldValue>(mut self, field: Field<T>) -> Self {
        self.fields.push(field.declaration);
        self
    }

    #[doc(hidden)]
    pub fn fields(&self) -> &[FieldDeclaration] {
        &self.fields
    }

    /// Keeps a released flag that now selects an `option` of a `choice`. Of several that are set,
    /// the one declared last wins.
    pub(crate) fn flag_alias(
        mut self,
        name: &'static str,
        choice: &'static str,
        option: &'static str,
    ) -> Self {
        self = self.flag(name, false, "");
        if let Some(flag) = self.parameters.last_mut() {
            flag.alias_of = Some((choice, option));
        }
        self
    }

    /// Promises that its instances share nothing that changes, such as a counter in a `static` or
    /// behind an `Arc`. Nodes may then run on several threads, in any order, with the same results.
    pub fn sharing_no_state(mut self) -> Self {
        self.needs.shares_no_state = true;
        self
    }

    /// Marks a part that comes with netcod.
    #[doc(hidden)]
    pub fn built_in(mut self) -> Self {
        self.builtin = true;
        self.sharing_no_state()
    }

    #[doc(hidden)]
    pub fn needs(&self) -> &Needs {
        &self.needs
    }

    /// What it is: "policy", "strategy", "transport" or "adaptation".
    pub fn kind(&self) -> &'static str {
        self.kind
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it does, in one line.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// Its parameters.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Whether it comes with netcod, and so is known to every host.
    pub fn is_builtin(&self) -> bool {
        self.builtin
    }

    fn parameter(
        mut self,
        name: &'static str,
        kind: Kind,
        default: Value,
        help: &'static str,
    ) -> Self {
        self.parameters.push(Parameter {
            name,
            kind,
            default,
            help,
            alias_of: None,
        });
        self
    }
}
