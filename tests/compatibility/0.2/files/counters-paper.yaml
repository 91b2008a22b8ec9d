# A Taipei hospital's cashier and pharmacy, for: wardplan counters FILE
# Outpatients pay while their prescription is filled, then collect it. Service rates, wages, limits and the cost
# of waiting follow Lu, Chen, Ying and Yu. They print no arrivals: these are illustrative.
format: 1
name: Outpatient cashier and pharmacy
open: "07:00-23:00"
arrivals:
  by_hour: [0, 0, 0, 0, 0, 0, 0, 20, 110, 320, 440, 460, 310, 150, 260, 390, 400, 280, 130, 210, 250, 150, 40, 0]
staff:
  cashier: {cost_per_hour: 240, minimum: 1, maximum: 10}
  dispensing pharmacist: {cost_per_hour: 420, minimum: 1, maximum: 17}
  counter pharmacist: {cost_per_hour: 420, minimum: 1, maximum: 8}
patients:
  outpatient:
    pathway:
      - together:
          - {task: pay, by: cashier, time: 60 s}
          - {task: fill prescription, by: dispensing pharmacist, time: 90 s}
      - {task: collect, by: counter pharmacist, time: 30 s}
waiting_cost_per_hour: 300
