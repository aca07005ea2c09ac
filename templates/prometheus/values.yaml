# The severity label of the alerts.
severity: warning
# The seconds over which a limit on every request or stream is looked at.
lookBack: 300
