"""Tables: edge lists, matrices and their kin, as text or in a workbook."""
