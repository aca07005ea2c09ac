# The name of your DataSource object, if the indicators should refer to one.
dataSource: ""
