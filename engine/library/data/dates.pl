% Dates, and the time that a goal takes. A zone is a number of seconds west of Greenwich; local is UTC.

:- meta_predicate time(0).

stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Seconds, West, Name, Summer), Zone) :-
    (   Zone == local -> West = 0, Name = 'UTC', Summer = false
    ;   Zone == 'UTC' -> West = 0, Name = 'UTC', Summer = (-)
    ;   must_be(integer, Zone), West = Zone, Name = (-), Summer = (-)
    ),
    '$date_fields'(Stamp, West, [Year, Month, Day, Hour, Minute, Seconds]).

date_time_stamp(Date, Stamp) :- '$stamp'(Date, Stamp, _).

'$stamp'(Date, Stamp, West) :-
    (   var(Date)
    ->  instantiation_error(Date)
    ;   Date = date(Year, Month, Day)
    ->  '$stamp'(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp, West)
    ;   Date = date(Year, Month, Day, Hour, Minute, Seconds, West, _, _)
    ->  ( var(West) -> West = 0 ; true ),
        must_be(list(integer), [Day, Hour, Minute, West]),
        must_be(number, Seconds),
        '$month_stamp'(Year, Month, Start),
        Stamp is float(Start + (((Day - 1) * 24 + Hour) * 60 + Minute) * 60 + West + Seconds)
    ;   type_error(date, Date)
    ).

date_time_value(Key, date(Year, Month, Day, Hour, Minute, Seconds, West, Name, Summer), Value) :-
    member(Key-Value, [ year-Year, month-Month, day-Day, hour-Hour, minute-Minute, second-Seconds,
                        utc_offset-West, time_zone-Name, daylight_saving-Summer,
                        date-date(Year, Month, Day), time-time(Hour, Minute, Seconds) ]),
    Value \== (-).

% 1 January 1970 was a Thursday.
day_of_the_week(Date, Weekday) :-
    date_time_stamp(Date, Stamp),
    Weekday is (floor(Stamp / 86400) + 3) mod 7 + 1.

format_time(Output, Format, Time) :-
    ( number(Time) -> Stamp = Time, West = 0 ; '$stamp'(Time, Stamp, West) ),
    '$time_text'(Format, Stamp, West, Text),
    format(Output, '~w', [Text]).

% Reports after each answer, and after failure or an exception, what was spent since the call.
time(Goal) :-
    statistics(inferences, Inferences),
    get_time(Start),
    (   catch(Goal, Ball, ( '$report_time'(Inferences, Start), throw(Ball) ))
    *-> '$report_time'(Inferences, Start)
    ;   '$report_time'(Inferences, Start),
        fail
    ).

'$report_time'(Before, Start) :-
    statistics(inferences, After),
    get_time(End),
    Inferences is After - Before,
    Seconds is End - Start,
    format(user_error, '% ~D inferences, ~3f seconds~n', [Inferences, Seconds]).

sleep(Seconds) :-
    ( number(Seconds) -> true ; must_be(float, Seconds) ),
    Milliseconds is max(0, ceiling(Seconds * 1000)),
    pause(Milliseconds).
