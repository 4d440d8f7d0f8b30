"""What reading, writing and guessing share: file names, sidecar files, rates and limits."""
