//! The subcommands of `ctl` that the kinds of block declare.

use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, Command, Error, FromArgMatches, Subcommand};

use crate::logic::KINDS;
use crate::logic::kind::Verb;

pub struct BlockOrder {
    pub verb: String,
    pub name: String,
}

/// Each with the noun of its kind. `acknowledge` is apart, since it may go without a name.
fn verbs() -> impl Iterator<Item = (&'static Verb, &'static str)> {
    let all = KINDS
        .iter()
        .flat_map(|(about, _)| about.commands.iter().map(|verb| (verb, about.family.noun)));
    all.filter(|(verb, _)| verb.word != "acknowledge")
}

impl FromArgMatches for BlockOrder {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let order = matches.subcommand().and_then(|(verb, own)| {
            Some(Self { verb: verb.into(), name: own.get_one::<String>("name")?.clone() })
        });
        order.ok_or_else(|| Error::new(ErrorKind::MissingSubcommand))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|order| *self = order)
    }
}

impl Subcommand for BlockOrder {
    fn augment_subcommands(command: Command) -> Command {
        verbs().fold(command, |command, (verb, noun)| {
            if command.find_subcommand(verb.word).is_some() {
                return command;
            }
            let name =
                Arg::new("name").value_name("NAME").help(format!("The {noun}")).required(true);
            command.subcommand(Command::new(verb.word).about(verb.help).arg(name))
        })
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(word: &str) -> bool {
        verbs().any(|(verb, _)| verb.word == word)
    }
}
