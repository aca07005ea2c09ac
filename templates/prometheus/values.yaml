# The severity label of the alerts.
severity: warning
# The window, in seconds, for alerts that have no running interval, such as a maximum service time.
lookBack: 300
