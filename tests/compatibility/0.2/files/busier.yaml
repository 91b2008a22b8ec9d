scenarios:
  busier: {arrivals: +10%}
