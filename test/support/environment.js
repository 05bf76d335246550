// Loaded before every test file. The servers that tests start inherit this.
process.env.BULTI_CHECK_PLANS = '1';
