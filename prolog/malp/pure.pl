:- module(malp_pure,
          [ is_pure/2                   % +Name, +Arity
          ]).

/** <module> The predicates of SWI-Prolog that sandboxed code may call

None reaches a file, a process, the network, a flag, a global variable or another module, or runs
a goal that its meta_predicate declaration does not show. `sandbox.pl` checks those goals, and has
the few predicates that are safe only for some arguments.
*/

:- use_module(library(lists), [member/2]).

%!  is_pure(+Name, +Arity) is semidet.

is_pure(Name, Arity) :-
    pure(_, Predicates),
    member(Listed, Predicates),
    (   Listed = Name/Least-Most
    ->  between(Least, Most, Arity)
    ;   Listed = Name/Arity
    ),
    !.

pure(control,
     [ !/0, true/0, fail/0, false/0, otherwise/0, repeat/0, (',')/2, (;)/2, ('|')/2, (->)/2,
       (*->)/2, (\+)/1, not/1, call/1-8, once/1, ignore/1, forall/2, foreach/2, catch/3,
       throw/1, call_cleanup/2, setup_call_cleanup/3, setup_call_catcher_cleanup/4,
       call_with_depth_limit/3, call_with_inference_limit/3, freeze/2, when/2, dif/2, sleep/1,
       abolish_all_tables/0, tnot/1, not_exists/1, undefined/0 ]).
pure(solutions,
     [ findall/3-4, findnsols/4-5, bagof/3, setof/3, aggregate/3-4, aggregate_all/3-4,
       call_nth/2, distinct/1-2, group_by/4, limit/2, offset/2, order_by/2, reduced/1 ]).
pure(errors,
     [ must_be/2, is_of_type/2, domain_error/2, existence_error/2-3, instantiation_error/1,
       permission_error/3, representation_error/1, type_error/2, uninstantiation_error/1 ]).
pure(types,
     [ var/1, nonvar/1, atom/1, atomic/1, callable/1, compound/1, float/1, integer/1, number/1,
       rational/1, rational/3, string/1, is_list/1, is_dict/1-2, ground/1, nonground/2,
       attvar/1, blob/2, acyclic_term/1, cyclic_term/1 ]).
pure(terms,
     [ (=)/2, (\=)/2, (==)/2, (\==)/2, (=@=)/2, (\=@=)/2, (?=)/2, (@<)/2, (@=<)/2, (@>)/2,
       (@>=)/2, compare/3, unify_with_occurs_check/2, unifiable/3, subsumes_term/2,
       subsumes_chk/2, term_subsumer/3, variant/2, same_term/2, (=..)/2, functor/3-4, arg/3,
       setarg/3, nb_setarg/3, compound_name_arguments/3, compound_name_arity/3,
       same_functor/2-4, copy_term/2, copy_term_nat/2, duplicate_term/2, term_variables/2-3,
       term_singletons/2, numbervars/1, numbervars/3-4, varnumbers/2-3, term_hash/2,
       term_hash/4, variant_hash/2, variant_sha1/2, term_size/2, sub_term/2, sub_var/2,
       contains_term/2, contains_var/2, free_of_term/2, free_of_var/2, occurrences_of_term/3,
       occurrences_of_var/3, mapargs/3, mapsubterms/3, foldsubterms/4-5 ]).
pure(numbers,
     [ (is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2, between/3, plus/3, succ/2,
       divmod/4, nth_integer_root_and_remainder/4, bounded_number/3, float_class/2,
       float_parts/4, abs/2, acos/2, asin/2, atan/2, atan2/3, ceiling/2, cos/2, floor/2, log/2,
       log10/2, pow/3, round/2, sign/2, sin/2, sqrt/2, tan/2 ]).
pure(chance,
     [ random/1, random/3, random_between/3, random_member/2, random_numlist/4,
       random_permutation/2, random_select/3, random_subseq/3, randseq/3, randset/3, maybe/0-2,
       gensym/2 ]).
pure(texts,
     [ atom_chars/2, atom_codes/2, atom_concat/3, atom_length/2, atom_number/2, atom_prefix/2,
       atom_string/2, atom_to_term/3, atomic_concat/3, atomic_list_concat/2-3,
       atomics_to_string/2-3, char_code/2, char_type/2, code_type/2, concat_atom/2-3,
       downcase_atom/2, upcase_atom/2, name/2, number_chars/2, number_codes/2, number_string/2,
       split_string/4, string_chars/2, string_code/3, string_codes/2, string_concat/3,
       string_length/2, string_lines/2, string_lower/2, string_upper/2, string_to_atom/2,
       sub_atom/5, sub_atom_icasechk/3, sub_string/5, term_string/2, term_to_atom/2,
       text_to_string/2, read_from_chars/2, read_from_codes/2, is_alnum/1,
       is_alpha/1, is_ascii/1, is_csym/1, is_digit/1, is_digit/3, is_lower/1, is_punct/1,
       is_space/1, is_upper/1, is_white/1, to_lower/2, to_upper/2, upper_lower/2, isub/4,
       porter_stem/2, snowball/3, tokenize_atom/2, unaccent_atom/2, atom_to_stem_list/2,
       base64/2, base64url/2, file_base_name/2, file_directory_name/2, file_name_extension/3 ]).
pure(time,
     [ get_time/1, stamp_date_time/3, date_time_stamp/2, date_time_value/3, day_of_the_week/2,
       day_of_the_year/2, parse_time/2-3, statistics/2 ]).
pure(lists,
     [ length/2, member/2, memberchk/2, append/2-3, prefix/2, select/3-4, selectchk/3-4,
       nextto/3, delete/3, nth0/3-4, nth1/3-4, last/2, same_length/2, proper_length/2,
       reverse/2, permutation/2, flatten/2, clumped/2, subseq/3, max_member/2-3, min_member/2-3,
       max_list/2, min_list/2, sum_list/2, sumlist/2, numlist/3, is_set/1, list_to_set/2,
       intersection/3, union/3, subset/2, subtract/3, sort/2, sort/4, msort/2, keysort/2,
       predsort/3, maplist/2-5, foldl/4-7, scanl/4-7, include/3, exclude/3, partition/4-5,
       convlist/3, pairs_keys/2, pairs_values/2, pairs_keys_values/3, group_pairs_by_key/2,
       transpose_pairs/2, map_list_to_pairs/3, option/2-3, select_option/3-4, merge_options/3 ]).
pure(sets,
     [ is_ordset/1, list_to_ord_set/2, ord_add_element/3, ord_del_element/3, ord_disjoint/2,
       ord_empty/1, ord_intersect/2-3, ord_intersection/2-4, ord_memberchk/2, ord_selectchk/3,
       ord_seteq/2, ord_subset/2, ord_subtract/3, ord_symdiff/3, ord_union/2-4, empty_nb_set/1,
       add_nb_set/2-3, gen_nb_set/2, size_nb_set/2, nb_set_to_list/2 ]).
pure(maps,
     [ empty_assoc/1, is_assoc/1, get_assoc/3, get_assoc/5, gen_assoc/3, put_assoc/4,
       del_assoc/4, del_max_assoc/4, del_min_assoc/4, max_assoc/3, min_assoc/3, map_assoc/2-3,
       list_to_assoc/2, ord_list_to_assoc/2, assoc_to_keys/2, assoc_to_list/2,
       assoc_to_values/2, rb_new/1, rb_empty/1, is_rbtree/1, rb_lookup/3, rb_in/3, rb_insert/4,
       rb_insert_new/4, rb_update/4-5, rb_apply/4, rb_delete/3-4, rb_del_max/4, rb_del_min/4,
       rb_max/3, rb_min/3, rb_next/4, rb_previous/4, rb_fold/4, rb_map/2-3, rb_keys/2,
       rb_size/2, rb_visit/2, list_to_rbtree/2, ord_list_to_rbtree/2, get_dict/3, get_dict/5,
       put_dict/3-4, del_dict/4, dict_create/3, dict_pairs/3, dict_keys/2, dict_size/2,
       select_dict/3, (:<)/2, (>:<)/2 ]).
pure(heaps,
     [ empty_heap/1, singleton_heap/3, is_heap/1, add_to_heap/4, get_from_heap/4,
       delete_from_heap/4, min_of_heap/3, min_of_heap/5, heap_size/2, heap_to_list/2,
       list_to_heap/2, merge_heaps/3 ]).
pure(graphs,
     [ vertices_edges_to_ugraph/3, vertices/2, edges/2, add_vertices/3, del_vertices/3,
       add_edges/3, del_edges/3, neighbors/3, neighbours/3, reachable/3, complement/2,
       compose/3, connect_ugraph/3, top_sort/2, transitive_closure/2, transpose_ugraph/2,
       ugraph_layers/2, ugraph_union/3 ]).
pure(output,
     [ nl/0, tab/1, write/1, writeln/1, writeq/1, print/1, write_canonical/1, put_char/1 ]).
