use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Command, Failure};

/// Print the man page, or completions for a shell
#[derive(clap::Args)]
pub struct Args {
    /// Print completions for this shell
    #[arg(long, value_name = "SHELL")]
    completions: Option<Shell>,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (mut command, mut text) = (Command::command().disable_help_subcommand(true), Vec::new());
    match args.completions {
        Some(shell) => clap_complete::generate(shell, &mut command, "treadle", &mut text),
        None => man_page(command, &mut text)?,
    }
    Ok(io::stdout().write_all(&text)?)
}

/// One page, with a section for each command.
fn man_page(mut command: clap::Command, to: &mut Vec<u8>) -> io::Result<()> {
    command.build();
    let page = Man::new(command.clone());
    page.render_title(to)?;
    page.render_name_section(to)?;
    for own in command.get_subcommands() {
        let help =
            own.clone().render_long_help().to_string().replace('\\', "\\e").replace('-', "\\-");
        writeln!(to, ".SH \"TREADLE {}\"\n.nf", own.get_name().to_uppercase())?;
        help.lines().try_for_each(|line| writeln!(to, "\\&{line}"))?;
        writeln!(to, ".fi")?;
    }
    page.render_extra_section(to)?;
    writeln!(to, ".SH \"SEE ALSO\"\nThe manual is in /usr/share/doc/treadle.")
}
