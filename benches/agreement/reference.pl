% Runs queries on a program in SWI-Prolog, each in a process of its own.
%
% Standard input has the program's name and then `query(Text, Input, Most)` terms. The transcript
% of each query goes to standard output, followed by a form feed.

:- module(reference, []).
:- use_module(library(unix)).
:- use_module([library(apply), library(lists), library(solution_sequences), library(error)]).
:- include('../../tests/cases/builtins/driver.pl').
:- initialization(serve, main).

serve :-
    set_prolog_gc_thread(false),
    prompt(_, ''),
    read(File),
    read_stream_to_terms(Queries),
    (   File == none -> use_module(user:[library(dcg/basics), library(dcg/high_order)])
    ;   with_output_to(string(_), load_files(user:File, []))
    ),
    forall(member(Query, Queries), in_child(Query)).

read_stream_to_terms(Terms) :-
    read(Term),
    ( Term == end_of_file -> Terms = [] ; Terms = [Term|Rest], read_stream_to_terms(Rest) ).

in_child(query(Text, Input, Most)) :-
    flush_output,
    fork(Child),
    (   Child == child
    ->  open_string(Input, Stream),
        set_stream(Stream, alias(user_input)),
        set_input(Stream),
        set_stream(user_output, line_position(0)),
        catch(transcribe(Text, Most), Error, format('<cannot be read: ~q>', [Error])),
        halt(0)
    ;   wait(Child, _),
        put_char('\f')
    ).
