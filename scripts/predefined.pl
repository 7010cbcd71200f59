% Lists the names that the installed SWI-Prolog defines:
%
%     swipl scripts/predefined.pl > src/program/predefined.txt

:- use_module(library(prolog_xref)).
:- initialization(main, main).

main :-
    findall(Name, system_name(_, Name), System),
    findall(Name, (system_name(Head, Name), predicate_property(system:Head, iso)), Iso),
    findall(Name, autoloaded(Name), Autoloaded),
    setof(Library-File, library_file(Library, File), Libraries),
    current_prolog_flag(version, Version),
    format("% Written by scripts/predefined.pl from SWI-Prolog ~w.~n", [Version]),
    section(iso, Iso),
    subtract(System, Iso, Others),
    section(system, Others),
    section(autoload, Autoloaded),
    forall(member(Library-File, Libraries), library_section(Library, File)).

system_name(Head, Name/Arity) :-
    current_predicate(system:Name/Arity),
    functor(Head, Name, Arity).

autoloaded(Name/Arity) :-
    '$in_library'(Name, Arity, _).

library_file(Library, File) :-
    absolute_file_name(library(.), Folder, [file_type(directory), solutions(all)]),
    exists_directory(Folder),
    directory_member(Folder, File, [recursive(true), extensions([pl])]),
    directory_file_path(Folder, Relative, File),
    file_name_extension(Library, pl, Relative),
    \+ file_base_name(Library, 'INDEX').

library_section(Library, File) :-
    (   catch(xref_public_list(File, File, [exports(Exports), silent(true)]), _, fail)
    ->  convlist(exported, Exports, Names)
    ;   Names = []
    ),
    format(atom(Title), "library(~w)", [Library]),
    section(Title, Names).

exported(Name/Arity, Name/Arity).
exported(Name//Written, Name/Arity) :- Arity is Written + 2.

% A title, then indented lines of `name/arity,arity`.
section(Title, Names) :-
    findall(Name-Arity, (member(Name/Arity, Names), \+ sub_atom(Name, _, _, _, ' ')), Pairs),
    sort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    write(Title),
    foldl(entry, Groups, 100, _),
    nl.

entry(Name-Arities, Column0, Column) :-
    atomic_list_concat(Arities, ',', Joined),
    format(atom(Entry), " ~w/~w", [Name, Joined]),
    atom_length(Entry, Length),
    (   Column0 + Length > 100 -> nl, Column = Length ; Column is Column0 + Length ),
    write(Entry).
