//! The `netcod` command, run as a user runs it.

mod doctor;
mod hosts;
mod install;
mod plan;
mod policies;
mod released;
mod released_names;
mod replay;
mod report;
mod report_traces;
mod reproduce;
mod run;
mod stored;
mod support;
mod sweep;
mod threads;
mod topology;
