apiVersion: apps/v1
kind: Deployment
metadata:
  name: riata
spec:
  replicas: 1
  strategy:
    type: Recreate # one daemon uses a SQLite store at a time
  template:
    spec:
      containers:
        - name: riata
          volumeMounts:
            - name: store
              mountPath: /data
      volumes:
        - name: store
          persistentVolumeClaim:
            claimName: riata
