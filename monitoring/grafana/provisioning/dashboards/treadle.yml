apiVersion: 1

providers:
  - name: treadle
    type: file
    options:
      path: /usr/share/treadle/monitoring/grafana/dashboards
