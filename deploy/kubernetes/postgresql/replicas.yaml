apiVersion: apps/v1
kind: Deployment
metadata:
  name: riata
spec:
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  template:
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: riata
      containers:
        - name: riata
          env:
            - name: RIATA_STORE
              valueFrom:
                secretKeyRef:
                  name: riata-store
                  key: url
