# Several wards, apart and pooled, for: wardplan beds FILE
# The figures are illustrative. In the pool, types with the same name share a level of urgency.
format: 1
name: Surgical floor

wards:
  General surgery:
    beds: 34
    patients:              # the most urgent first
      urgent: {per_day: 3, stay: {mean: 5 d, sd: 7 d}, refuse_at_most: 1%}
      planned: {per_day: 4, stay: {mean: 3 d, sd: 2 d}, refuse_at_most: 10%, days: [Mon, Tue, Wed, Thu, Fri]}
  Orthopaedics:
    beds: 28
    patients:
      urgent: {per_day: 2, stay: {mean: 7 d, sd: 8 d}, refuse_at_most: 1%}
      planned: {per_day: 2.5, stay: {mean: 3 d, sd: 2 d}, refuse_at_most: 10%, days: [Mon, Tue, Wed, Thu, Fri]}
  Urology:
    beds: 14
    patients:
      urgent: {per_day: 1, stay: {mean: 4 d, sd: 5 d}, refuse_at_most: 1%}
      planned: {per_day: 2.5, stay: {mean: 2 d, sd: 1 d}, refuse_at_most: 10%, days: [Mon, Tue, Wed, Thu, Fri]}
