//! The back ends, and the one list of them. `docs/extending.md` tells how to add one.

pub mod clock;
pub mod edges;
#[cfg(test)]
mod example;
mod gpio;
pub mod interface;
mod soft_key;

use serde::{Deserialize, Serialize};

use crate::text::field::{Field, Read, Table};
use crate::text::source::Mistake;
use interface::{BackEnd, Driver, Label, Reader, Verdict, Wire, WireError};

/// Makes `Endpoint` and `BackEnds`, which hand each call to the back end that a wire belongs to.
macro_rules! back_ends {
    ($($(#[$only:meta])* $field:ident: $name:ident,)*) => {
        /// Where a wire ends. The names of the variants are stored in the note of driven wires.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        pub enum Endpoint {
            $($(#[$only])* $name(<$field::$name as BackEnd>::Address),)*
        }

        #[derive(Default)]
        pub struct BackEnds {
            $($(#[$only])* $field: $field::$name,)*
        }

        /// The keys that each back end adds to a wire.
        pub const KEYS: &[&[&str]] = &[$($(#[$only])* $field::$name::KEYS,)*];

        impl Endpoint {
            pub fn is_wired(&self) -> bool {
                match self { $($(#[$only])* Self::$name(_) => $field::$name::IS_WIRED,)* }
            }

            pub fn label(&self) -> Label {
                match self { $($(#[$only])* Self::$name(at) => $field::$name::label(at),)* }
            }
        }

        impl BackEnds {
            pub fn configure(&mut self, block: &Field) -> Read<()> {
                $($(#[$only])* if block.key == $field::$name::SETTINGS {
                    self.$field.configure(block)?;
                })*
                Ok(())
            }

            pub fn endpoint(&self, wire: &Table) -> Read<Endpoint> {
                $($(#[$only])* if let Some(at) = self.$field.address(wire)? {
                    return Ok(Endpoint::$name(at));
                })*
                Err(wire.mistake("this wire has no endpoint").cure("add `line: …`"))
            }

            pub fn find(&mut self, name: &str, at: &Endpoint) -> Result<String, WireError> {
                match at { $($(#[$only])* Endpoint::$name(at) => self.$field.find(name, at),)* }
            }

            pub fn claim_output(&mut self, at: &Endpoint, safe_level: bool)
                -> Result<Box<dyn Driver>, WireError>
            {
                match at {
                    $($(#[$only])* Endpoint::$name(at) => self.$field.claim_output(at, safe_level),)*
                }
            }

            pub fn claim_inputs(&mut self, inputs: &[Wire<Endpoint>])
                -> Result<Vec<Box<dyn Reader>>, WireError>
            {
                let mut all = Vec::new();
                $($(#[$only])* all.extend(self.$field.claim_inputs(&own!($name, inputs))?);)*
                Ok(all)
            }

            pub fn warnings(&mut self, wires: &[Wire<Endpoint>], may_look: bool) -> Vec<Mistake> {
                let mut all = Vec::new();
                $($(#[$only])* all.extend(self.$field.warnings(&own!($name, wires), may_look));)*
                all
            }

            pub fn diagnose(&mut self, wires: &[Wire<Endpoint>]) -> Vec<(Verdict, String)> {
                let mut all = Vec::new();
                $($(#[$only])* all.extend(self.$field.diagnose(&own!($name, wires)));)*
                all
            }
        }
    };
}

/// The wires of one back end.
macro_rules! own {
    ($name:ident, $wires:ident) => {
        Vec::from_iter($wires.iter().filter_map(|wire| match wire.at {
            Endpoint::$name(at) => Some(wire.with(at)),
            _ => None,
        }))
    };
}

// Each entry is `module: Type`. Soft keys come last, since they take every wire that is left.
back_ends! {
    gpio: Gpio,
    #[cfg(test)]
    example: Files,
    soft_key: SoftKeys,
}

impl Endpoint {
    /// What the API gives as a wire's `line`.
    pub fn line(&self) -> Option<String> {
        self.is_wired().then(|| self.label().short)
    }
}
