:- module(malp_least_model,
          [ malp_improved/3,            % +Old, +New, -Best
            malp_risen/3,               % +Old, +New, -Best
            malp_least/4,               % :Goal, ?Variables, ?Derived, -Degree
            malp_settled/4,             % :Goal, ?Variables, ?Derived, -Degree
            improved/4,                 % +Lattice, +Old, +New, -Best
            least_answers/4             % :Goal, ?Variables, ?Derived, -Ranked
          ]).

/** <module> Least-model answers

The compiler tables each predicate with its degree as a lattice argument. What is left to do
here is to merge the answers of a whole goal. A goal's module holds its lattice.
*/

:- use_module(library(lists), [member/2]).
:- use_module(fuzzylp(lattice/order), [at_most/3, joined/4, ranked/3, same_degree/2]).

:- meta_predicate
    malp_least(0, ?, ?, -),
    malp_settled(0, ?, ?, -),
    least_answers(0, ?, ?, -).
:- module_transparent malp_improved/3.

%!  malp_improved(+Old, +New, -Best) is det.
%
%   As improved/4, in the lattice of the calling module.

malp_improved(Old, New, Best) :-
    context_module(Lattice),
    improved(Lattice, Old, New, Best).

%!  improved(+Lattice, +Old, +New, -Best) is det.
%
%   Best is the supremum, unless that is within rounding of Old.

improved(Lattice, Old, New, Best) :-
    joined(Lattice, Old, New, Supremum),
    malp_risen(Old, Supremum, Best).

%!  malp_risen(+Old, +New, -Best) is det.
%
%   Best is the truer New, unless that is within rounding of Old. Keeping Old then is what ends
%   a fixpoint that is only approached.

malp_risen(Old, New, Best) :-
    (   same_degree(Old, New)
    ->  Best = Old
    ;   Best = New
    ).

%!  malp_least(:Goal, ?Variables, ?Derived, -Degree) is nondet.
%
%   Enumerate the least_answers/4.

malp_least(Goal, Variables, Derived, Degree) :-
    least_answers(Goal, Variables, Derived, Ranked),
    member(Variables-Degree, Ranked).

%!  least_answers(:Goal, ?Variables, ?Derived, -Ranked:list(pair)) is det.
%
%   Ranked has one `Instance-Degree` for each instance of Variables, best first, with the
%   supremum of the degrees Derived for it. It leaves out bottom, and an instance that is no
%   truer than a more general one. Ties are in the standard order of terms.

least_answers(Goal, Variables, Derived, Ranked) :-
    strip_module(Goal, Lattice, _),
    once(Lattice:bot(Bottom)),
    findall(Key-(Variables-Derived),
            ( b_setval(malp_iteration, outside),
              Goal,
              \+ Lattice:leq(Derived, Bottom),
              variant_key(Variables, Key)
            ),
            Keyed),
    keysort(Keyed, Sorted),
    merged(Sorted, Lattice, Answers),
    (   ground(Answers)
    ->  Shown = Answers
    ;   findall(Instance-Own, ( member(Instance-Own, Answers), \+ ground(Instance) ), Open),
        findall(Answer, informative(Answers, Open, Lattice, Answer), Shown)
    ),
    ranked(Lattice, Shown, Ranked).

variant_key(Term, Key) :-
    (   ground(Term)
    ->  Key = Term
    ;   copy_term_nat(Term, Key),
        numbervars(Key, 0, _, [functor_name('$malp_variable')])
    ).

merged([Key-(Instance-Old), Same-(_-New)|Keyed], Lattice, Answers), Key == Same =>
    joined(Lattice, Old, New, Degree),
    merged([Key-(Instance-Degree)|Keyed], Lattice, Answers).
merged([_-Answer|Keyed], Lattice, Answers) =>
    Answers = [Answer|Rest],
    merged(Keyed, Lattice, Rest).
merged([], _, Answers) =>
    Answers = [].

informative(Answers, Open, Lattice, Instance-Degree) :-
    member(Instance-Own, Answers),
    with_general(Open, Instance, Lattice, Own, Degree),
    \+ ( member(General-Stated, Open),
         subsumes_term(General, Instance),
         General \=@= Instance,
         with_general(Open, General, Lattice, Stated, Inherited),
         at_most(Lattice, Degree, Inherited)
       ).

% An answer that leaves a variable free holds for every value of it.
with_general([], _, _, Degree, Degree).
with_general([General-Other|Open], Instance, Lattice, Degree0, Degree) :-
    (   subsumes_term(General, Instance)
    ->  joined(Lattice, Degree0, Other, Degree1)
    ;   Degree1 = Degree0
    ),
    with_general(Open, Instance, Lattice, Degree1, Degree).

%!  malp_settled(:Goal, ?Variables, ?Derived, -Degree) is nondet.
%
%   Call Goal again until it binds Variables no further. Where degrees are incomparable,
%   `p(_)` and `p(a)` each give only a part of the degree of `p(a)`; asking for `p(a)` joins them.

malp_settled(Goal, Variables, Derived, Degree) :-
    copy_term(Variables, Before),
    copy_term(Variables-Derived-Goal, Variables-Attempted-Attempt),
    call(Attempt),
    (   Variables =@= Before
    ->  Degree = Attempted
    ;   malp_settled(Goal, Variables, Derived, Degree)
    ).
