"""The results of `respond`, `read_answer`, `meter_values` and `meter_table`.

Generated packages and pickles name these modules, so they cannot move. New code about CONTRL and
APERAK belongs in `ediwire._answers`, and new code about load profiles in `ediwire._load_profiles`.
"""
