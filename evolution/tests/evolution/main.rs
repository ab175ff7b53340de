mod finals;
mod pace;
mod policies;
mod stopping;
mod toy;
