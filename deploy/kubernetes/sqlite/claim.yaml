apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: riata
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 20Gi
