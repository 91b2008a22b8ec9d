# A ward with urgent and planned patients, for: wardplan beds FILE
# The rates and mean stays are those of Abolnikov and Zachariah's cardiology ward. Replace them with your
# own, or let `wardplan fit` write this file from your admissions.
format: 1
name: Cardiology ward
beds: 65                   # leave this out to be told only the fewest that will do

patients:                  # the most urgent first; add a line for each further level of urgency
  urgent:
    per_day: 12            # all who ask for a bed, counting those refused today
    stay: 2 d              # a mean alone is exponential; for a long tail: {mean: 2 d, sd: 3 d}
    refuse_at_most: 0.001%
  planned:
    per_day: 8             # the mean over all seven days
    stay: 3 d
    refuse_at_most: 15%
    # days: Mon-Fri      or      by_weekday: [14, 13, 12, 10, 7, 0, 0]
