//! Time stamps and the calendar. The host tells no time zone, so offsets are always explicit.

use std::fmt::Write;

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, Timelike};

use super::args::{self, raised_by, unify_number};
use super::text::{self, Form};
use crate::arith::{Function, apply};
use crate::machine::{Builtin, Machine};
use crate::terms::{Cell, Fallible, Number, Shape, Terms, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::effect("get_time", 1, get_time).library(),
    Builtin::pure("$date_fields", 3, |machine, args| {
        date_fields(machine, args).map_err(|error| raised_by("stamp_date_time", 3, error))
    }),
    Builtin::pure("$month_stamp", 3, |machine, args| {
        month_stamp(machine, args).map_err(|error| raised_by("date_time_stamp", 2, error))
    }),
    Builtin::pure("$time_text", 4, |machine, args| {
        time_text(machine, args).map_err(|error| raised_by("format_time", 3, error))
    }),
];

fn get_time(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let seconds = machine.world().host.now_ms() / 1000.0;
    unify_number(machine, args[0], &Number::Float(seconds))
}

/// The moment `stamp`, as seen `west` seconds west of Greenwich, and the fraction of its second.
fn moment(terms: Terms, stamp: Cell, west: Cell) -> Fallible<(DateTime<FixedOffset>, f64)> {
    let Shape::Number(number) = terms.shape(stamp) else {
        return Err(error::expected("float", terms, stamp));
    };
    let zone = i32::try_from(args::clamped(terms, west)?).ok().and_then(FixedOffset::west_opt);
    let zone = zone.ok_or_else(|| error::domain("utc_offset", terms, west))?;
    let fraction = if let Number::Float(seconds) = number { seconds - libm::floor(seconds) } else { 0.0 };
    let utc = match apply(Function::Floor, &[number], false)? {
        Number::Int(seconds) => {
            DateTime::from_timestamp(seconds, ((fraction * 1e6).round() as u32).min(999_999) * 1000)
        }
        _ => None,
    };
    Ok((utc.ok_or_else(|| error::representation("time"))?.with_timezone(&zone), fraction))
}

/// `'$date_fields'(Stamp, West, [Year, Month, Day, Hour, Minute, Seconds])`.
fn date_fields(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (time, fraction) = moment(machine.terms(), args[0], args[1])?;
    let seconds = machine.new_number(&Number::Float(f64::from(time.second()) + fraction))?;
    let [month, day, hour, minute] =
        [time.month(), time.day(), time.hour(), time.minute()].map(|field| Cell::int(field.into()));
    args::unify_list(machine, args[2], &[Cell::int(time.year().into()), month, day, hour, minute, seconds])
}

/// `'$month_stamp'(Year, Month, Stamp)`: when the month starts. Months beyond 1 to 12 run into other years.
fn month_stamp(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let field = |index: usize| args::clamped(machine.terms(), args[index]).map(i128::from);
    let months = field(0)? * 12 + field(1)? - 1;
    let year = i32::try_from(months.div_euclid(12)).ok();
    let start = year.and_then(|year| {
        NaiveDate::from_ymd_opt(year, months.rem_euclid(12) as u32 + 1, 1)?.and_hms_opt(0, 0, 0)
    });
    let stamp = start.ok_or_else(|| error::representation("time"))?.and_utc().timestamp();
    Ok(machine.unify(args[2], Cell::int(stamp)))
}

/// `'$time_text'(Format, Stamp, West, String)`, with the conversions of `strftime`.
fn time_text(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let (time, _) = moment(terms, args[1], args[2])?;
    let zone = if time.offset().local_minus_utc() == 0 { "UTC" } else { "%:z" };
    // These three mean something else to chrono.
    let translate = |part: &str| part.replace("%f", "%6f").replace("%+", "%c").replace("%Z", zone);
    let format = text::any(terms, args[0])?.split("%%").map(translate).collect::<Vec<_>>().join("%%");
    let mut written = String::new();
    write!(written, "{}", time.format(&format)).map_err(|_| error::domain("time_format", terms, args[0]))?;
    Form::String.unify(machine, args[3], &written)
}
