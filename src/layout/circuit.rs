//! `layout.circuits` and `layout.loads`: whatever else on the bench the outputs feed.

use crate::condition::Condition;
use crate::scheme::Scheme;
use crate::signal::{INPUT, InputId};
use crate::text::field::{Field, Read};
use crate::units::Span;
use crate::wiring::{OUTPUT, Output};

/// No circuit is quicker, and one that fed itself would otherwise never let time pass.
const QUICKEST: Span = Span::millis(1);

/// A lamp or a bell, which works no input.
#[derive(Debug)]
pub struct Load {
    pub name: String,
    pub permissive: Condition,
}

/// Works an input from outputs, as a motor's contact does.
#[derive(Debug)]
pub struct Circuit {
    pub input: InputId,
    pub when: Condition,
    pub pick: Span,
    pub drop: Span,
}

/// A condition that the railway can feel: it has wires, and no view into the logic.
pub fn wired(field: &Field, rig: &Scheme) -> Read<Condition> {
    let condition = rig.signals.condition(field)?;
    let names = condition.signals().into_iter().map(|signal| &rig.signals[signal].name);
    let is_wire = |name: &str| rig.signals.is(name, &OUTPUT) || rig.signals.is(name, &INPUT);
    for name in names.filter(|name| !is_wire(name) && !field.is_excused(name)) {
        let unfelt = field.mistake(format!("the railway feels only wires, and `{name}` is none"));
        field.report(unfelt.cure(format!("add an output with `when: {name}`, and name that")))?;
    }
    Ok(condition)
}

impl Load {
    pub fn read(field: &Field, rig: &Scheme) -> Read<Self> {
        Ok(Self { name: field.key.into(), permissive: wired(field, rig)? })
    }
}

impl Circuit {
    /// The contact of a small relay.
    pub fn of_feedback(output: &Output) -> Option<Self> {
        let (pick, drop) = (Span::millis(8), Span::millis(4));
        Some(Self {
            input: output.feedback?.input,
            when: Condition::Flag(output.signal),
            pick,
            drop,
        })
    }

    pub fn read(field: &Field, rig: &Scheme) -> Read<Self> {
        let table = field.table(&["when", "pick", "drop"])?;
        let delay = |key| {
            table.or(key, Span::millis(10), |field| field.between(QUICKEST, Span::secs(86_400)))
        };
        let input = rig.signals.input_named_by_key(field)?;
        Ok(Self {
            input,
            when: wired(table.need("when")?, rig)?,
            pick: delay("pick")?,
            drop: delay("drop")?,
        })
    }
}
