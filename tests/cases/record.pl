% Rewrites the results in recorded/*.tsv, and programs/*.out, with what SWI-Prolog gives.
% A new case needs only its goal, and a new program only main/0.
%
%     LC_ALL=C.UTF-8 swipl tests/cases/record.pl

:- initialization(record_all, main).
:- include(driver).
:- use_module(library(clpfd)).
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

record_all :-
    forall(case_file('recorded/*.tsv', File), record_file(File)),
    forall(case_file('programs/*.pl', File), record_program(File)).

case_file(Pattern, File) :-
    source_file(record_all, Source),
    file_directory_name(Source, Directory),
    directory_file_path(Directory, Pattern, Path),
    expand_file_name(Path, Files),
    member(File, Files).

record_program(File) :-
    file_name_extension(Base, pl, File),
    file_name_extension(Base, out, Output),
    open(Output, write, Stream),
    process_create(path(swipl), ['-g', main, '-t', halt, File], [stdout(stream(Stream))]),
    close(Stream).

record_file(File) :-
    read_file_to_string(File, Text, [encoding(utf8)]),
    string_lines(Text, Lines),
    maplist(record_line, Lines, Recorded),
    string_lines(NewText, Recorded),
    setup_call_cleanup(open(File, write, Stream, [encoding(utf8)]), write(Stream, NewText), close(Stream)).

record_line(Line, Recorded) :-
    (   ( Line == "" ; string_concat("#", _, Line) )
    ->  Recorded = Line
    ;   split_string(Line, "\t", "", [Goal|_]),
        case_result(Goal, Result),
        atomics_to_string([Goal, "\t", Result], Recorded)
    ).
