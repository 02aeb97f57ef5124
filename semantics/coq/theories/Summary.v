(** * The main theorems, and what they assume: nothing *)

From Lmno Require Import Facts Graph Negation Congruence Checker Conservation Greedy Examples.

Definition results := (
  qlmntal_unfolds, congruent_free_links, congruent_port_graph,
  steps_link_condition, lmntal_free_links, qlmntal_free_links, moves_free_links,
  check_congruence_sound, check_rules_sound, check_step_sound, check_rejection_sound,
  stuck_sound, unmatched_sound, fires_sound, leaves_none,
  other_free_link, other_membranes, other_ports,
  one_copy_of_two, program_2_case_1, program_5, universal_takes_all, program_1_case_1,
  linked_across_a_membrane, connector_copies, merged_labels, needless_connector, shared_link).

Print Assumptions results.
