<?xml version="1.0" encoding="UTF-8"?>
<!-- Experiment 3 of Mazzucco, Mazzara and Dragoni: a penalty is twice the charge. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Bottomless Baskets</ContractName>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0011" IdCodeType="ZZ">
        <OrganizationName>Bottomless Baskets</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@baskets.example</EMail>
          <Telephone>555-0111</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="type1">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18111</Port>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <Sessions Requests="50" Rate="2/s" Wait="1 s" Charge="10" Penalty="20"/>
    </HTTPService>
    <HTTPService Name="type2">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18112</Port>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <Sessions Requests="50" Rate="2/s" Wait="1 s" Charge="20" Penalty="40"/>
    </HTTPService>
    <HTTPService Name="type3">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18113</Port>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <Sessions Requests="50" Rate="2/s" Wait="1 s" Charge="30" Penalty="60"/>
    </HTTPService>
    <HTTPService Name="type4">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18114</Port>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <Sessions Requests="50" Rate="1/s" Wait="1 s" Charge="40" Penalty="80"/>
    </HTTPService>
  </ServicesSection>
</ESLA>
