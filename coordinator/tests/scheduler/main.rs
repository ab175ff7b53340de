mod cluster;
mod faults;
mod scenarios;
