# Abolnikov and Zachariah's cardiology ward, for: wardplan beds FILE
# It is their examples 2 and 3. The most urgent patients come first.
format: 1
name: Cardiology ward
beds: 40
patients:
  urgent: {per_day: 12, stay: 2 d, refuse_at_most: 0.001%}
  planned: {per_day: 8, stay: 3 d, refuse_at_most: 15%}
