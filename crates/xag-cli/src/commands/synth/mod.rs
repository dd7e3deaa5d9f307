//! `xag synth`.

mod certificate;
mod journal;
mod options;
mod status;
mod work;
mod writer;

use xag_core::Stop;
use xag_io::Format;

use self::certificate::Certifier;
use self::journal::Journal;
pub(crate) use self::options::Options;
use self::work::Work;
use self::writer::Writer;
use crate::front::exit::{Exit, Result};
use crate::front::wording::counted;
use crate::naming::require_room_for_several;
use crate::terminal::note;
use crate::{batch, signals};

pub(crate) fn run(options: &Options) -> Result<Exit> {
    options.sources.check(options.output.path())?;
    let known = (options.known).read(&[options.output.path(), options.certificate.as_deref()])?;
    options.limits.threads.start()?;
    let interrupted = signals::catch_interrupts()?;
    let stop = Stop::never().or_when(interrupted.clone());
    let synthesizer = options
        .synthesizer(stop.clone())?
        .with_known(known.circuits());
    let format = options.output.format().unwrap_or(Format::Text);
    if options.sources.has_several_arguments() || options.solutions > Some(1) {
        require_room_for_several(format)?;
    }
    let mut writer = Writer::new(&options.output, format)?;
    let certifier = (options.certificate.as_deref())
        .map(|folder| Certifier::new(folder, &options.problem, &options.solver))
        .transpose()?;
    let journal = Journal::open(options, format, &interrupted)?;
    writer.journal = journal.as_ref();
    let work = Work::new(options, synthesizer, stop, journal.as_ref(), certifier)?;
    let summary = batch::run(
        &options.sources,
        options.problem.table.parser(),
        &work,
        &mut writer,
        &interrupted,
    )?;

    known.unused().iter().for_each(note);
    if !summary.is_complete {
        journal.iter().try_for_each(Journal::check)?;
        note(format_args!(
            "interrupted after {}; the others were not started",
            counted(summary.results, "function")
        ));
    }
    // Part of a batch must not replace a file that may hold all of it.
    let kept_file = journal
        .as_ref()
        .filter(|journal| !summary.is_complete && journal.target_exists());
    if summary.results > 0 && kept_file.is_none() {
        journal
            .iter()
            .try_for_each(|journal| writer.write_foreign(journal.unclaimed()))?;
        writer.commit()?;
    }
    if let Some(journal) = &journal {
        journal.check()?;
        // Only JSON results can be read back, so for other formats the journal is all there is.
        let is_still_needed =
            options.resume && format != Format::Json && summary.exit == Exit::Undecided;
        journal.close(summary.is_complete && summary.results > 0 && !is_still_needed);
    }
    Ok(summary.exit)
}
