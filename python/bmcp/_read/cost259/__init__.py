"""The GSM scenarios and assignments of COST 259, in the format of Andreas Eisenblätter."""
